// A car beyond the cell's reach exchanges UDP echoes with the cloud through another.

#include "ns3/applications-module.h"
#include "ns3/mobility-helper.h"
#include "ns3/relay-helper.h"
#include "ns3/sidelink-radio.h"
#include "ns3/tdd-uu-radio.h"

using namespace ns3;

int
main()
{
    const NodeContainer nodes(3);
    MobilityHelper().Install(nodes);
    RelayHelper helper(CreateObject<RangePropagationLossModel>(),
                       CreateObject<SidelinkRadio>(),
                       CreateObject<TddUuRadio>()); // 250 m
    helper.InstallBaseStation(nodes.Get(0));
    Ptr<RelayNetDevice> farthest;
    for (const station::StationId id : {1, 2})
    {
        nodes.Get(id)->GetObject<MobilityModel>()->SetPosition({200.0 * id, 0, 0});
        farthest = helper.InstallVehicle(nodes.Get(id));
        RelayHelper::SwitchOn(farthest, id);
    }
    const station::Route route{2, 1, station::CLOUD};
    farthest->GetSchedule().Add(route, Seconds(0), Time::Max());
    helper.GetGateway()->GetSchedule(2).Add(route, Seconds(0), Time::Max());

    UdpEchoServerHelper(7).Install(helper.GetGateway()->GetNode());
    UdpEchoClientHelper(station::IpOf(station::CLOUD), 7).Install(nodes.Get(2)).Start(Seconds(1));
    LogComponentEnable("UdpEchoClientApplication", LOG_LEVEL_INFO);

    Simulator::Stop(Seconds(4));
    Simulator::Run();
    Simulator::Destroy();
}
