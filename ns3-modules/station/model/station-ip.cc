// How packets pass between a station's interface and the protocols above it.

#include "arp-answers.h"

#include "ether-type-header.h"
#include "ip-hop-tag.h"
#include "ns3/log.h"
#include "route-tag.h"
#include "station-net-device.h"

#include "ns3/arp-l3-protocol.h"
#include "ns3/channel.h"
#include "ns3/traffic-tag.h"

#include <algorithm>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Station");
using namespace station;

bool
StationNetDevice::NeedsArp() const
{
    return static_cast<bool>(m_v2vRadio);
}

Ptr<Channel>
StationNetDevice::GetChannel() const
{
    return m_v2vRadio ? m_v2vRadio->GetChannel() : nullptr;
}

void
StationNetDevice::JoinIp()
{
    const auto ip = GetNode()->GetObject<Ipv4L3Protocol>();
    ip->TraceConnectWithoutContext("Drop", MakeCallback(&StationNetDevice::NoteIpDrop, this));
    if (NeedsArp())
    {
        AnswerArpAtOnce(ip->GetInterface(ip->GetInterfaceForDevice(this)));
    }
}

void
StationNetDevice::SetRoutingPorts(std::set<uint16_t> ports)
{
    m_routingPorts = std::move(ports);
}

bool
StationNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    const Mac48Address mac = Mac48Address::ConvertFrom(destination);
    const StationId to = radio::IsGroup(mac) ? EVERYONE : IdOf(mac);
    if (protocol == ArpL3Protocol::PROT_NUMBER)
    {
        Simulator::ScheduleWithContext(GetNode()->GetId(), Time(), [=, this] {
            HandUp(MakeArpReply(*packet), protocol, GetMac(), GetMac());
        });
        return true;
    }
    if (protocol != Ipv4L3Protocol::PROT_NUMBER)
    {
        EtherTypeHeader named;
        named.etherType = protocol;
        packet->AddHeader(named);
        NoteOrigin(packet, StationHeader::Type::NOT_IP, to);
        return Dispatch(packet, {StationHeader::Type::NOT_IP, to, to, false, true, {}});
    }
    const Request request = Accept(packet, to);
    return request.nextHop == NOBODY ? Drop(packet, DropReason::NO_ROUTE)
                                     : Dispatch(packet, request);
}

void
StationNetDevice::BeginRouted(Ptr<Packet> packet)
{
    Accept(packet, NOBODY);
}

StationHeader::Type
StationNetDevice::TypeOf(const IpStart& ip) const
{
    if (ip.IsIcmpError() ||
        (ip.IsWholeDatagram() && m_routingPorts.contains(ip.GetPorts() & 0xFFFF)))
    {
        return StationHeader::Type::ROUTING;
    }
    return ip.GetTos() >= radio::CONTROL_TOS ? StationHeader::Type::CONTROL
                                             : StationHeader::Type::DATA;
}

StationNetDevice::Request
StationNetDevice::Accept(Ptr<Packet> packet, StationId nextHop)
{
    NS_LOG_INFO(GetId() << " sends " << "packet " << packet->GetUid() << " of " << packet->GetSize()
                        << " bytes" << " by way of " << nextHop);
    const IpStart ip(*packet);
    // A packet for a group, or for a network of the user's, ends at the next hop.
    const StationId to = IsStation(ip.GetDestination()) ? IdOf(ip.GetDestination()) : nextHop;
    Request request{TypeOf(ip), to, m_v2vRadio ? nextHop : to, true, ip.GetTtl() == 1, {}};
    IpHopTag hop;
    if (packet->PeekPacketTag(hop))
    {
        return request;
    }
    request.isRouted = request.nextHop != to;
    if (request.isRouted)
    {
        hop.source = GetId();
        hop.destination = to;
        packet->AddPacketTag(hop);
    }
    if (RouteTag tag; packet->RemovePacketTag(tag) && !request.oneHop && tag.route.size() > 1 &&
                      std::minmax(GetId(), to) == std::minmax(tag.route.front(), tag.route.back()))
    {
        request.route = std::move(tag.route);
    }
    if (request.type == StationHeader::Type::DATA)
    {
        TagIfPeriodic(*packet, to, ip);
    }
    NoteOrigin(packet, request.type, to);
    return request;
}

void
StationNetDevice::NoteIpDrop(const Ipv4Header&,
                             Ptr<const Packet> packet,
                             Ipv4L3Protocol::DropReason,
                             Ptr<Ipv4>,
                             uint32_t)
{
    if (IpHopTag hop; packet->PeekPacketTag(hop))
    {
        Drop(packet, DropReason::NO_ROUTE);
    }
}

void
StationNetDevice::TagIfPeriodic(Packet& packet, StationId destination, const IpStart& ip)
{
    TrafficTag traffic;
    packet.PeekPacketTag(traffic);
    if (traffic.period.IsZero())
    {
        traffic.period = m_periods.Note(uint64_t{destination} << 32 | ip.GetPorts());
        // Each step of IP's precedence is one of the sidelink's, but control keeps the highest.
        if (traffic.priority == radio::DATA_PRIORITY)
        {
            traffic.priority =
                std::max(radio::CONTROL_PRIORITY + 1, radio::DATA_PRIORITY - (ip.GetTos() >> 5));
        }
        if (!traffic.period.IsZero() || traffic.priority != radio::DATA_PRIORITY)
        {
            packet.ReplacePacketTag(traffic);
        }
    }
}

void
StationNetDevice::TakeShortcuts()
{
    m_takesShortcuts = true;
}

bool
StationNetDevice::SendDatagram(Ptr<Packet> payload, const Datagram& datagram)
{
    if (!m_takesShortcuts || payload->GetSize() + IpStart::DATAGRAM_HEADERS_BYTES > GetMtu())
    {
        return false;
    }
    datagram.AddHeaders(*payload, GetId());
    Dispatch(payload, Accept(payload, datagram.to));
    return true;
}

void
StationNetDevice::SetDatagramHandler(uint16_t port, DatagramHandler handler)
{
    m_handlers.emplace_back(port, std::move(handler));
}

const StationNetDevice::DatagramHandler*
StationNetDevice::FindHandler(const IpStart& ip) const
{
    const StationId to = IdOf(ip.GetDestination());
    if (!m_takesShortcuts || !ip.IsWholeDatagram() || (to != GetId() && to != EVERYONE))
    {
        return nullptr;
    }
    const auto found = std::ranges::find(m_handlers, ip.GetPorts() & 0xFFFF, [](const auto& entry) {
        return entry.first;
    });
    return found == m_handlers.end() ? nullptr : &found->second;
}

void
StationNetDevice::Arrive(Ptr<Packet> payload, const StationHeader& header)
{
    NS_LOG_INFO(GetId() << " gets " << "packet " << payload->GetUid() << " of "
                        << payload->GetSize() << " bytes" << ": " << header);
    const Mac48Address from = MacOf(header.route.front());
    const Mac48Address to = MacOf(header.route.back());
    if (IpHopTag hop; payload->RemovePacketTag(hop) && hop.destination != GetId())
    {
        hop.hopsDone += header.route.size() - 1;
        payload->AddPacketTag(hop);
        HandUp(payload, Ipv4L3Protocol::PROT_NUMBER, from, to);
        return;
    }
    m_arriveTrace(payload);
    if (header.type == StationHeader::Type::NOT_IP)
    {
        EtherTypeHeader named;
        payload->RemoveHeader(named);
        HandUp(payload, named.etherType, from, to);
        return;
    }
    const IpStart ip(*payload);
    const DatagramHandler* handler = FindHandler(ip);
    if (handler && !*handler)
    {
        return;
    }
    TrafficTag spent; // An application may send the packet on
    payload->RemovePacketTag(spent);
    if (header.type == StationHeader::Type::CONTROL && header.route.front() == CLOUD)
    {
        RouteTag taken({header.route.rbegin(), header.route.rend()});
        payload->ReplacePacketTag(taken);
    }
    if (handler)
    {
        payload->RemoveAtStart(IpStart::DATAGRAM_HEADERS_BYTES);
        (*handler)(payload, IdOf(ip.GetSource()));
        return;
    }
    HandUp(payload, Ipv4L3Protocol::PROT_NUMBER, from, to);
}

} // namespace ns3
