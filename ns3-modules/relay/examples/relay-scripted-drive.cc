// Does without SUMO or Python what a run does: one car drives away from a cell, sending as it goes.

#include "ns3/gemv-propagation-loss-model.h"
#include "ns3/relay-protocol.h"
#include "ns3/sidelink-radio.h"
#include "ns3/tdd-uu-radio.h"

#include <iostream>

using namespace ns3;

int
main()
{
    const auto loss = CreateObject<GemvPropagationLossModel>();
    const auto fleet = CreateObject<Fleet>(loss->GetEnvironment());
    PacketNetwork::Settings settings;
    settings.v2vRadio = CreateObject<SidelinkRadio>();
    settings.uuRadio = CreateObject<TddUuRadio>();
    settings.vehicleType = "ns3::RelayNetDevice";
    settings.cloudType = "ns3::RelayGatewayNetDevice";
    PacketNetwork network(fleet, loss, settings);
    RelayProtocol service(network, 300, 1, 0, MilliSeconds(45));
    network.AddBaseStation(fleet->AddBaseStation(0, 10, 5));

    for (int second = 0; second < 20; ++second)
    {
        const bridge::Course
            car{1, 100, 30.0 * second, 0, 30.0 * (second + 1), 0, 30, 0, 5, 1.75, 1.5, 1.6};
        fleet->SetCourses(&car, 1, Seconds(1));
        Simulator::Stop(Seconds(1));
        Simulator::Run();
    }
    network.Finish();
    for (const bridge::EndToEndRow& row : network.GetRecorder().TakeEndToEndRows())
    {
        std::cout << row.sentNs / 1e9 << " s: " << PacketRecorder::GetFateNames()[row.fate] << '\n';
    }
    Simulator::Destroy();
}
