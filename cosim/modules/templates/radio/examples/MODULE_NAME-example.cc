// Sends one broadcast, and prints who hears it.

#include "ns3/MODULE_NAME-module.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/simulator.h"

#include <iostream>

using namespace ns3;

namespace
{
Ptr<RadioNetDevice>
InstallAt(V2vRadio& radio, double xM)
{
    const auto node = CreateObject<Node>();
    const auto place = CreateObject<ConstantPositionMobilityModel>();
    place->SetPosition({xM, 0, 1.5});
    node->AggregateObject(place);
    return radio.Install(node);
}

void
PrintFrame(const radio::FrameRecord& frame)
{
    for (const radio::Reception& reception : frame.receptions)
    {
        std::cout << reception.address << " hears " << reception.rssDbm << " dBm\n";
    }
}
} // namespace

int
main()
{
    const auto radio = CreateObject<CLASS_NAME>();
    radio->GetChannel()->SetPropagationLossModel(CreateObject<LogDistancePropagationLossModel>());
    radio->GetChannel()->TraceConnectWithoutContext("Record", MakeCallback(&PrintFrame));
    const auto sender = InstallAt(*radio, 0);
    for (const double xM : {50.0, 100.0, 200.0})
    {
        InstallAt(*radio, xM);
    }
    sender->Send(Create<Packet>(100), sender->GetBroadcast(), 0);
    Simulator::Run();
    Simulator::Destroy();
}
