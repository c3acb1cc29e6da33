#include "relay-endpoint.h"

#include "route-tag.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/socket.h"
#include "ns3/traffic-tag.h"
#include "ns3/udp-l4-protocol.h"

#include <algorithm>

namespace ns3
{
using namespace relay;

NS_OBJECT_ENSURE_REGISTERED(RelayEndpoint);

namespace
{
// Places in an IP packet. ns-3 sends no IP options.
constexpr size_t FRAGMENT_AT = 6;
constexpr size_t PROTOCOL_AT = 9;
constexpr size_t PORTS_AT = 20;
} // namespace

TypeId
RelayEndpoint::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::RelayEndpoint")
            .SetParent<PlainNetDevice>()
            .SetGroupName("Relay")
            .AddAttribute("FallsBack",
                          "Whether a vehicle sends another way what a link could not carry, and "
                          "the cloud answers by the way that worked.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&RelayEndpoint::m_fallsBack),
                          MakeBooleanChecker())
            .AddAttribute("ControlRelayThreshold",
                          "The strength in dBm of a vehicle's cell below which its orders, and its "
                          "answers to them, go along its path.",
                          DoubleValue(-95),
                          MakeDoubleAccessor(&RelayEndpoint::m_weakForControlDbm),
                          MakeDoubleChecker<double>())
            .AddTraceSource("Originate",
                            "A packet starts here, before any route is found for it.",
                            MakeTraceSourceAccessor(&RelayEndpoint::m_originateTrace),
                            "ns3::RelayEndpoint::OriginateCallback")
            .AddTraceSource("Arrive",
                            "A packet has reached the end of its route.",
                            MakeTraceSourceAccessor(&RelayEndpoint::m_arriveTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

StationId
RelayEndpoint::GetId() const
{
    return IdOf(GetMac());
}

bool
RelayEndpoint::FallsBack() const
{
    return m_fallsBack;
}

bool
RelayEndpoint::IsWeakForControl(double cellStrengthDbm) const
{
    return cellStrengthDbm < m_weakForControlDbm;
}

bool
RelayEndpoint::NeedsArp() const
{
    return false;
}

RelayEndpoint::Request
RelayEndpoint::Accept(Ptr<Packet> packet)
{
    Ipv4Header ip;
    packet->PeekHeader(ip);
    Request request{ip.GetTos() >= radio::CONTROL_TOS ? RelayHeader::Type::CONTROL
                                                      : RelayHeader::Type::DATA,
                    ip.GetDestination().IsMulticast() ? EVERYONE : IdOf(ip.GetDestination()),
                    ip.GetTtl() == 1,
                    {}};
    if (RouteTag tag; packet->RemovePacketTag(tag) && !request.oneHop && tag.route.size() > 1 &&
                      std::minmax(GetId(), request.destination) ==
                          std::minmax(tag.route.front(), tag.route.back()))
    {
        request.route = std::move(tag.route);
    }
    if (request.type == RelayHeader::Type::DATA)
    {
        TagIfPeriodic(*packet, request.destination, ip.GetTos());
    }
    NoteOrigin(packet, request.type, request.destination);
    return request;
}

void
RelayEndpoint::TagIfPeriodic(Packet& packet, StationId destination, uint8_t tos)
{
    std::array<uint8_t, PORTS_AT + 4> start{};
    packet.CopyData(start.data(), start.size());
    uint64_t flow = destination;
    for (const uint8_t byte : std::span(start).subspan(PORTS_AT))
    {
        flow = flow << 8 | byte;
    }
    TrafficTag traffic;
    packet.PeekPacketTag(traffic);
    if (traffic.period.IsZero())
    {
        traffic.period = m_periods.Note(flow);
        // Each step of IP's precedence is one of the sidelink's, but control keeps the highest.
        traffic.priority = std::max(radio::CONTROL_PRIORITY + 1, radio::DATA_PRIORITY - (tos >> 5));
        if (!traffic.period.IsZero())
        {
            packet.ReplacePacketTag(traffic);
        }
    }
}

void
RelayEndpoint::NoteOrigin(Ptr<const Packet> payload, RelayHeader::Type type, StationId to)
{
    m_originateTrace(payload, type, GetId(), to);
}

void
RelayEndpoint::Wrap(Ptr<Packet> payload, const RelayHeader& header)
{
    payload->AddHeader(header);
    if (header.type != RelayHeader::Type::DATA)
    {
        SocketPriorityTag priority;
        priority.SetPriority(Socket::NS3_PRIO_CONTROL);
        payload->ReplacePacketTag(priority);
    }
}

void
RelayEndpoint::SetDiscardPort(uint16_t port)
{
    m_discardPort = port;
}

bool
RelayEndpoint::IsForDiscardPort(const Packet& packet) const
{
    std::array<uint8_t, PORTS_AT + 4> start{};
    packet.CopyData(start.data(), start.size());
    const auto numberAt = [&](size_t at) { return start[at] << 8 | start[at + 1]; };
    const bool isFragment = (numberAt(FRAGMENT_AT) & 0x3FFF) != 0;
    return start[PROTOCOL_AT] == UdpL4Protocol::PROT_NUMBER && !isFragment &&
           numberAt(PORTS_AT + 2) == m_discardPort;
}

void
RelayEndpoint::Arrive(Ptr<Packet> payload, const RelayHeader& header)
{
    m_arriveTrace(payload);
    if (m_discardPort && IsForDiscardPort(*payload))
    {
        return;
    }
    TrafficTag ofThisJourney; // An application may send the packet on
    payload->RemovePacketTag(ofThisJourney);
    if (header.type == RelayHeader::Type::CONTROL && header.route.front() == CLOUD)
    {
        RouteTag taken({header.route.rbegin(), header.route.rend()});
        payload->ReplacePacketTag(taken);
    }
    HandUp(payload, Ipv4L3Protocol::PROT_NUMBER, MacOf(header.route.front()), GetMac());
}

} // namespace ns3
