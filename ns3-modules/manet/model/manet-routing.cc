#include "manet-routing.h"

#include "ns3/log.h"

#include "aodv-feedback.h"

#include "ns3/ipv4-route.h"
#include "ns3/loopback-net-device.h"
#include "ns3/object-map.h"
#include "ns3/udp-l4-protocol.h"

#include <algorithm>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Manet");
using namespace station;

NS_OBJECT_ENSURE_REGISTERED(ManetRouting);

TypeId
ManetRouting::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::ManetRouting").SetParent<Ipv4ListRouting>().SetGroupName("Manet");
    return tid;
}

ManetRouting::ManetRouting(Ptr<Ipv4RoutingProtocol> protocol, bool hasIpv4)
    : m_protocol(protocol),
      m_hasIpv4(hasIpv4)
{
    Ipv4ListRouting::AddRoutingProtocol(m_protocol, 1);
    Ipv4ListRouting::AddRoutingProtocol(m_direct, 0);
}

void
ManetRouting::DoDispose()
{
    m_waiting.clear();
    m_protocol = nullptr;
    m_direct = nullptr;
    m_ip = nullptr;
    m_device = nullptr;
    Ipv4ListRouting::DoDispose();
}

void
ManetRouting::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ip = ipv4;
    m_direct->SetIpv4(ipv4);
    if (!m_hasIpv4)
    {
        m_protocol->SetIpv4(ipv4);
    }
    for (uint32_t interface = 0; interface < ipv4->GetNInterfaces(); ++interface)
    {
        Start(interface, ListPorts());
    }
}

void
ManetRouting::NotifyInterfaceUp(uint32_t interface)
{
    const std::set<uint16_t> portsBefore = ListPorts();
    Ipv4ListRouting::NotifyInterfaceUp(interface);
    Start(interface, portsBefore);
}

void
ManetRouting::Start(uint32_t interface, const std::set<uint16_t>& portsBefore)
{
    const auto device = DynamicCast<StationNetDevice>(m_ip->GetNetDevice(interface));
    if (!device || m_device)
    {
        return;
    }
    m_device = device;
    m_protocol->Initialize(); // ns-3 does so only for a node that has not yet run

    std::set<uint16_t> ports{269, 654, 698}; // IANA's for MANET protocols, AODV and OLSR
    std::ranges::set_difference(ListPorts(), portsBefore, std::inserter(ports, ports.end()));
    device->SetRoutingPorts(ports);
    manet::TellAodvOfBrokenLinks(m_protocol, device);
    device->AddLinkChangeCallback([this, interface] {
        if (!m_device->IsLinkUp() && m_ip->IsUp(interface))
        {
            GiveUpWaiting();
            m_ip->SetDown(interface); // Nothing stops a protocol's timers
        }
    });
}

std::set<uint16_t>
ManetRouting::ListPorts() const
{
    std::set<uint16_t> ports;
    ObjectMapValue sockets;
    if (const auto udp = m_ip->GetObject<UdpL4Protocol>())
    {
        udp->GetAttribute("SocketList", sockets);
    }
    for (auto socket = sockets.Begin(); socket != sockets.End(); ++socket)
    {
        Address bound;
        DynamicCast<Socket>(socket->second)->GetSockName(bound);
        ports.insert(InetSocketAddress::ConvertFrom(bound).GetPort());
    }
    return ports;
}

bool
ManetRouting::IsForProtocol(Ipv4Address destination) const
{
    if (!m_device || destination.IsBroadcast() || destination.IsMulticast() ||
        m_ip->GetInterfaceForAddress(destination) >= 0)
    {
        return false;
    }
    return !IsStation(destination) || IdOf(destination) < FIRST_BASE_STATION;
}

Ptr<Ipv4Route>
ManetRouting::RouteOutput(Ptr<Packet> packet,
                          const Ipv4Header& header,
                          Ptr<NetDevice> outgoing,
                          Socket::SocketErrno& error)
{
    NS_LOG_INFO(m_device->GetId() << " asks for a route to " << header.GetDestination());
    const Ipv4Address to = header.GetDestination();
    SocketIpTtlTag ttl;
    if (!IsForProtocol(to) || (packet && packet->PeekPacketTag(ttl) && ttl.GetTtl() == 1) ||
        (IsStation(to) && std::min(IdOf(to), m_device->GetId()) >= FIRST_ROADSIDE_UNIT))
    {
        return m_direct->RouteOutput(packet, header, outgoing, error);
    }
    Ptr<Ipv4Route> route = m_protocol->RouteOutput(packet, header, outgoing, error);
    if (!route)
    {
        // A socket would refuse the packet, and no table would show that it was lost.
        route = Create<Ipv4Route>();
        route->SetDestination(to);
        route->SetSource(IpOf(m_device->GetId()));
        route->SetGateway(IpOf(NOBODY));
        route->SetOutputDevice(m_device);
        error = Socket::ERROR_NOTERROR;
    }
    return route;
}

bool
ManetRouting::RouteInput(Ptr<const Packet> packet,
                         const Ipv4Header& header,
                         Ptr<const NetDevice> incoming,
                         const UnicastForwardCallback& forward,
                         const MulticastForwardCallback& forwardToGroup,
                         const LocalDeliverCallback& deliver,
                         const ErrorCallback& fail)
{
    const auto offer = [&](Ipv4RoutingProtocol& protocol) {
        return protocol
            .RouteInput(packet, header, incoming, forward, forwardToGroup, deliver, fail);
    };
    if (!IsForProtocol(header.GetDestination()))
    {
        // A packet that arrives keeps its way back alive.
        const bool hasArrived =
            IsForProtocol(header.GetSource()) && header.GetDestination() == IpOf(m_device->GetId());
        return (hasArrived && offer(*m_protocol)) || offer(*m_direct);
    }
    if (DynamicCast<const LoopbackNetDevice>(incoming)) // So a protocol takes one to hold it
    {
        const Ptr<Packet> begun = packet->Copy();
        begun->AddHeader(header);
        m_device->BeginRouted(begun);
        Ipv4Header same;
        begun->RemoveHeader(same);
        packet = begun;
    }
    const uint64_t place = ++m_lastWaiting;
    m_waiting[place] = [=] { fail(packet, header, Socket::ERROR_NOROUTETOHOST); };
    const auto release = [this,
                          place]<typename... Arguments>(const Callback<void, Arguments...>& next) {
        return Callback<void, Arguments...>([this, place, next](Arguments... arguments) {
            m_waiting.erase(place);
            next(arguments...);
        });
    };
    const bool isTaken = m_protocol->RouteInput(packet,
                                                header,
                                                incoming,
                                                release(forward),
                                                forwardToGroup,
                                                deliver,
                                                release(fail));
    if (!isTaken)
    {
        m_waiting.erase(place);
    }
    return isTaken;
}

void
ManetRouting::GiveUpWaiting()
{
    for (const auto& [place, drop] : std::exchange(m_waiting, {}))
    {
        drop();
    }
}

void
ManetRouting::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    m_protocol->PrintRoutingTable(stream, unit);
}

} // namespace ns3
