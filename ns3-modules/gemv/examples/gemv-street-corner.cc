// The strength at a car that drives past a corner, away from a site in the side street.

#include "ns3/boolean.h"
#include "ns3/gemv-propagation-loss-model.h"
#include "ns3/geometry-helper.h"

#include <iostream>

using namespace ns3;

int
main()
{
    const auto loss = CreateObject<GemvPropagationLossModel>();
    loss->SetAttribute("SingleInteractions", BooleanValue(true));
    const auto street = loss->GetEnvironment();
    street->AddBuilding(GeometryHelper::MakeBlock(10, 10, 100, 100, 20));
    street->AddBuilding(GeometryHelper::MakeBlock(-100, -50, -10, 100, 20));
    const auto site =
        GeometryHelper::AddFixedStation(street, {0, 60, 5}, {.key = 1, .roadside = true});
    const auto car = GeometryHelper::AddFixedStation(street, {0, 0, 1.6}, {2, false, 5, 1.75, 1.5});

    std::cout << "x_m,mean_dbm,rss_dbm\n";
    for (int xM = 0; xM <= 100; xM += 5)
    {
        car->SetPosition({static_cast<double>(xM), 0, 1.6});
        std::cout << xM << ',' << 24 - loss->GetLink(site, car).meanLossDb << ','
                  << loss->CalcRxPower(24, site, car) << '\n';
    }
}
