// ns-3's own LTE with its EPC: 4 cells of 50 resource blocks, and terminals that stand still and
// send 300 bytes at 10 Hz. It prints the wall time of one simulated second after they have
// attached.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/lte-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/point-to-point-epc-helper.h"
#include "ns3/point-to-point-helper.h"

#include <chrono>
#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    uint32_t count = 230;
    CommandLine arguments;
    arguments.AddValue("terminals", "How many", count);
    arguments.Parse(argc, argv);

    Config::SetDefault("ns3::LteEnbRrc::SrsPeriodicity", UintegerValue(160));
    const auto core = CreateObject<PointToPointEpcHelper>();
    const auto lte = CreateObject<LteHelper>();
    lte->SetEpcHelper(core);
    lte->SetEnbDeviceAttribute("DlBandwidth", UintegerValue(50));
    lte->SetEnbDeviceAttribute("UlBandwidth", UintegerValue(50));

    const auto cloud = CreateObject<Node>();
    InternetStackHelper().Install(cloud);
    PointToPointHelper backhaul;
    backhaul.SetDeviceAttribute("DataRate", StringValue("10Gb/s"));
    const Ipv4Address cloudAddress = Ipv4AddressHelper("1.0.0.0", "255.0.0.0")
                                         .Assign(backhaul.Install(core->GetPgwNode(), cloud))
                                         .GetAddress(1);

    const NodeContainer cells(4);
    const NodeContainer terminals(count);
    const auto places = CreateObject<ListPositionAllocator>();
    for (const Vector& site : {Vector(175, 175, 5), {525, 175, 5}, {175, 525, 5}, {525, 525, 5}})
    {
        places->Add(site);
    }
    const auto draw = CreateObject<UniformRandomVariable>();
    for (uint32_t i = 0; i < count; ++i)
    {
        places->Add(Vector{draw->GetValue(0, 696), draw->GetValue(0, 700), 1.6});
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    mobility.Install(NodeContainer(cells, terminals));

    const NetDeviceContainer cellDevices = lte->InstallEnbDevice(cells);
    const NetDeviceContainer devices = lte->InstallUeDevice(terminals);
    InternetStackHelper().Install(terminals);
    core->AssignUeIpv4Address(devices);
    lte->AttachToClosestEnb(devices, cellDevices);

    const Time attached = MilliSeconds(400);
    UdpServerHelper server(9000);
    const auto sink = DynamicCast<UdpServer>(server.Install(cloud).Get(0));
    UdpClientHelper client(cloudAddress, 9000);
    client.SetAttribute("PacketSize", UintegerValue(300));
    client.SetAttribute("Interval", TimeValue(MilliSeconds(100)));
    for (uint32_t i = 0; i < count; ++i)
    {
        Ipv4StaticRoutingHelper()
            .GetStaticRouting(terminals.Get(i)->GetObject<Ipv4>())
            ->SetDefaultRoute(core->GetUeDefaultGatewayAddress(), 1);
        client.Install(terminals.Get(i)).Start(attached + Seconds(draw->GetValue(0, 0.1)));
    }

    Simulator::Stop(attached);
    Simulator::Run();
    const auto started = std::chrono::steady_clock::now();
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - started;
    std::cout << wall.count() << ' ' << sink->GetReceived() << '\n';
    Simulator::Destroy();
}
