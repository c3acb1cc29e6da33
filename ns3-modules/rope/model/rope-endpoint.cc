#include "rope-endpoint.h"

#include "ns3/log.h"

#include "link-assessment.h"
#include "rope-header.h"

#include "ns3/attempt-tag.h"
#include "ns3/double.h"
#include "ns3/measurement-errors.h"
#include "ns3/node.h"
#include "ns3/radio-frame.h"
#include "ns3/route-tag.h"
#include "ns3/simulator.h"
#include "ns3/traffic-tag.h"
#include "ns3/udp-socket-factory.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Rope");
using namespace rope;

NS_OBJECT_ENSURE_REGISTERED(RopeEndpoint);

TypeId
RopeEndpoint::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RopeEndpoint")
                            .SetParent<Object>()
                            .SetGroupName("Rope")
                            .AddAttribute("Cycle",
                                          "The time between switchovers.",
                                          TimeValue(Seconds(1)),
                                          MakeTimeAccessor(&RopeEndpoint::m_cycle),
                                          MakeTimeChecker(MilliSeconds(1)))
                            .AddAttribute("RssThreshold",
                                          "The strength in dBm that a link must exceed to qualify.",
                                          DoubleValue(-80),
                                          MakeDoubleAccessor(&RopeEndpoint::m_thresholdDbm),
                                          MakeDoubleChecker<double>())
                            .AddAttribute("MinConnectivity",
                                          "The connectivity that it must exceed.",
                                          DoubleValue(0.999),
                                          MakeDoubleAccessor(&RopeEndpoint::m_leastConnectivity),
                                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

void
RopeEndpoint::DoDispose()
{
    m_inlet = nullptr;
    m_socket = nullptr;
    Object::DoDispose();
}

void
RopeEndpoint::Listen(Ptr<StationNetDevice> device)
{
    m_inlet = device;
    m_inlet->SetDatagramHandler(PORT, std::bind_front(&RopeEndpoint::Read, this));
    m_socket = Socket::CreateSocket(device->GetNode(), UdpSocketFactory::GetTypeId());
    m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    m_socket->SetAllowBroadcast(true);
    m_socket->SetIpTos(radio::CONTROL_TOS);
    m_socket->SetRecvCallback(MakeCallback(&RopeEndpoint::Receive, this));
}

void
RopeEndpoint::Send(const Message& message, station::StationId to, const station::Route& route)
{
    NS_LOG_INFO(m_inlet->GetId() << " sends " << RopeHeader(message) << " to " << to);
    const auto packet = Create<Packet>();
    RopeHeader header(message);
    packet->AddHeader(header);
    if (const Stamp* stamp = FindStamp(header.message);
        stamp && stamp->attempt > 1 && !std::holds_alternative<OrderAck>(message))
    {
        AttemptTag repeat;
        repeat.attempt = stamp->attempt;
        packet->AddPacketTag(repeat);
    }
    if (std::holds_alternative<BroadcastLinkCheck>(message))
    {
        TrafficTag onlyMeasured;
        onlyMeasured.needsListener = true;
        packet->AddPacketTag(onlyMeasured);
    }
    if (!route.empty())
    {
        packet->AddPacketTag(RouteTag(route));
    }
    // Relayed, a check would measure another link than the one in question.
    const uint8_t ttl =
        std::holds_alternative<LinkCheck>(message) ? 1 : station::Datagram::DEFAULT_TTL;
    if (m_inlet->SendDatagram(packet, {to, PORT, radio::CONTROL_TOS, ttl}))
    {
        return;
    }
    if (ttl == 1)
    {
        SocketIpTtlTag oneHop;
        oneHop.SetTtl(ttl);
        packet->AddPacketTag(oneHop);
    }
    m_socket->SendTo(packet, 0, InetSocketAddress(station::IpOf(to), PORT));
}

void
RopeEndpoint::Receive(Ptr<Socket> socket)
{
    Address from;
    while (const Ptr<Packet> packet = socket->RecvFrom(from))
    {
        Read(packet, station::IdOf(InetSocketAddress::ConvertFrom(from).GetIpv4()));
    }
}

void
RopeEndpoint::Read(Ptr<Packet> packet, station::StationId from)
{
    NS_LOG_INFO(m_inlet->GetId() << " reads packet " << packet->GetUid() << " from " << from);
    RopeHeader header;
    packet->RemoveHeader(header);
    ReceptionTag reception;
    packet->PeekPacketTag(reception);
    if (RouteTag taken; packet->PeekPacketTag(taken))
    {
        NoteRouteFromCloud(taken.route);
    }
    Handle(header.message, from, reception);
}

void
RopeEndpoint::NoteRouteFromCloud(const station::Route&)
{
}

Motion
RopeEndpoint::GetMotion(Ptr<const MobilityModel> mobility)
{
    return {Simulator::Now(),
            PositionError::GetBelievedPosition(*mobility),
            mobility->GetVelocity()};
}

std::optional<LinkReport>
RopeEndpoint::Judge(const LinkCheck& check,
                    station::StationId from,
                    const Motion& receiver,
                    double strengthDbm,
                    double rangeM) const
{
    const double connectivity =
        Connectivity(check.motion, receiver, rangeM, check.switchover, m_cycle);
    if (strengthDbm > m_thresholdDbm && connectivity > m_leastConnectivity)
    {
        return LinkReport{check.deadline, from, strengthDbm, connectivity};
    }
    return std::nullopt;
}

Time
RopeEndpoint::GetCycle() const
{
    return m_cycle;
}

} // namespace ns3
