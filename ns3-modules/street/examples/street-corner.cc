// The loss to a car that turns into a side street, from another that waits 100 m before the corner.

#include "ns3/geometry-helper.h"
#include "ns3/street-propagation-loss-model.h"

#include <iostream>

using namespace ns3;

int
main()
{
    const auto model = CreateObject<StreetPropagationLossModel>();
    const auto city = model->GetEnvironment();
    city->AddBuilding(GeometryHelper::MakeBlock(-200, 10, -10, 200, 20));
    city->AddBuilding(GeometryHelper::MakeBlock(10, 10, 200, 200, 20));
    const auto waiting = GeometryHelper::AddFixedStation(city, {-100, 0, 1.6}, {1});
    const auto turning = GeometryHelper::AddFixedStation(city, {0, 0, 1.6}, {2});

    std::cout << "y_m,mean_db,shadowed_db\n";
    for (int yM = 0; yM <= 200; yM += 5)
    {
        turning->SetPosition({0, static_cast<double>(yM), 1.6});
        const auto link = model->GetLink(waiting, turning);
        std::cout << yM << ',' << link.meanLossDb << ',' << link.lossDb << '\n';
    }
}
