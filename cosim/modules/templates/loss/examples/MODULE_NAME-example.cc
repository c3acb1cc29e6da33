// Prints the loss against the distance.

#include "ns3/MODULE_NAME-module.h"
#include "ns3/constant-position-mobility-model.h"

#include <iostream>

using namespace ns3;

int
main()
{
    const auto here = CreateObject<ConstantPositionMobilityModel>();
    const auto there = CreateObject<ConstantPositionMobilityModel>();
    const auto loss = CreateObject<CLASS_NAME>();
    for (const double distanceM : {50.0, 100.0, 200.0, 400.0})
    {
        there->SetPosition({distanceM, 0, 0});
        std::cout << distanceM << " m: " << -loss->CalcRxPower(0, here, there) << " dB\n";
    }
}
