// The cloud has one two-hop path checked, and prints the link reports that come back.

#include "ns3/mobility-helper.h"
#include "ns3/relay-helper.h"
#include "ns3/rope-agent.h"
#include "ns3/rope-cloud.h"
#include "ns3/sidelink-radio.h"
#include "ns3/tdd-uu-radio.h"

#include <iostream>

using namespace ns3;

int
main()
{
    const NodeContainer nodes(3);
    MobilityHelper().Install(nodes);
    const RelayHelper helper(CreateObject<FriisPropagationLossModel>(),
                             CreateObject<SidelinkRadio>(),
                             CreateObject<TddUuRadio>());
    helper.InstallBaseStation(nodes.Get(0));
    for (const station::StationId id : {1, 2})
    {
        nodes.Get(id)->GetObject<MobilityModel>()->SetPosition({150.0 * id, 0, 0});
        const auto device = helper.InstallVehicle(nodes.Get(id));
        CreateObject<RopeAgent>()->Install(device);
        RelayHelper::SwitchOn(device, id);
    }
    const auto cloud = CreateObject<RopeCloud>();
    cloud->Install(helper.GetGateway());

    cloud->AddCheck(1, {2, 1, station::CLOUD});
    Simulator::Schedule(MilliSeconds(900),
                        &RopeCloud::OrderChecks,
                        cloud,
                        MilliSeconds(930),
                        Seconds(1));
    Simulator::Stop(MilliSeconds(930));
    Simulator::Run();
    for (const rope::LinkReportRow& report : cloud->TakeLinkReports())
    {
        std::cout << "the link from " << report.sender << " has " << report.strengthDbm << " dBm\n";
    }
    Simulator::Destroy();
}
