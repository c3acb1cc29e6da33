#include "stock-stack-experiments.h"

#include "bench.h"

#include "ns3/aodv-helper.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/sidelink-helper.h"
#include "ns3/udp-echo-helper.h"
#include "ns3/uinteger.h"
#include "ns3/uu-helper.h"

namespace ns3::validation
{
namespace
{
constexpr uint16_t ECHO_PORT = 7;
constexpr uint16_t TCP_PORT = 5000;
constexpr uint8_t FIRST_TTL = 64;
constexpr double ROUTES_KNOWN_S = 15; // OLSR needs a few rounds of its messages

NetDeviceContainer
InstallRadios(const std::string& setUp, const NodeContainer& nodes)
{
    const auto loss = Bench::MakeFreeSpace();
    loss->SetNext(
        CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(150)));
    if (setUp != "uu")
    {
        return SidelinkHelper(loss).Install(nodes);
    }
    const UuHelper uu(loss);
    NetDeviceContainer radios(uu.InstallTerminal(nodes.Get(0)));
    radios.Add(uu.InstallBaseStation(nodes.Get(1)));
    return radios;
}
} // namespace

StackResult
RunStockStack(const std::string& setUp, uint32_t echoes, uint32_t tcpBytes)
{
    const Bench bench(1);
    const bool routed = setUp == "aodv" || setUp == "olsr";
    const NodeContainer nodes = Bench::PlaceInLine(routed ? std::vector<double>{0, 100, 200, 300}
                                                          : std::vector<double>{0, 100});
    const NetDeviceContainer radios = InstallRadios(setUp, nodes);
    InternetStackHelper stack;
    if (setUp == "aodv")
    {
        stack.SetRoutingHelper(AodvHelper());
    }
    else if (setUp == "olsr")
    {
        stack.SetRoutingHelper(OlsrHelper());
    }
    stack.Install(nodes);
    const uint32_t last = nodes.GetN() - 1;
    const Ipv4Address server =
        Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(radios).GetAddress(last);

    UdpEchoServerHelper(ECHO_PORT).Install(nodes.Get(last));
    UdpEchoClientHelper echo(server, ECHO_PORT);
    echo.SetAttribute("MaxPackets", UintegerValue(echoes));
    echo.SetAttribute("Interval", TimeValue(MilliSeconds(500)));
    echo.SetAttribute("PacketSize", UintegerValue(1000));
    ApplicationContainer client = echo.Install(nodes.Get(0));
    client.Start(Seconds(ROUTES_KNOWN_S));

    StackResult result;
    const Callback<void, Ptr<const Packet>> countEcho(
        [&](Ptr<const Packet>) { ++result.echoesReturned; });
    client.Get(0)->TraceConnectWithoutContext("Rx", countEcho);
    const Callback<void, const Ipv4Header&, Ptr<const Packet>, uint32_t> countHops(
        [&](const Ipv4Header& header, Ptr<const Packet> packet, uint32_t) {
            if (header.GetSource() == server && packet->GetSize() >= 1000)
            {
                result.hops = FIRST_TTL - header.GetTtl() + 1;
            }
        });
    nodes.Get(0)->GetObject<Ipv4>()->TraceConnectWithoutContext("LocalDeliver", countHops);

    const InetSocketAddress sinkAddress(server, TCP_PORT);
    const ApplicationContainer sink =
        PacketSinkHelper("ns3::TcpSocketFactory", sinkAddress).Install(nodes.Get(last));
    BulkSendHelper transfer("ns3::TcpSocketFactory", sinkAddress);
    transfer.SetAttribute("MaxBytes", UintegerValue(tcpBytes));
    const Time echoesDone = Seconds(ROUTES_KNOWN_S + 0.5 * echoes + 1);
    transfer.Install(nodes.Get(0)).Start(echoesDone);

    Bench::RunFor(echoesDone + Seconds(60));
    result.tcpBytesReceived = DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx();
    return result;
}

} // namespace ns3::validation
