#include "steady-flow.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"

namespace ns3
{
namespace
{
constexpr uint8_t DEFAULT_TTL = 64;
constexpr uint32_t HEADERS_BYTES = 28;

void
Discard(Ptr<Socket> socket)
{
    while (socket->Recv())
    {
    }
}
} // namespace

Ptr<Socket>
SteadyFlow::Open(Ptr<Node> node)
{
    const Ptr<Socket> socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    socket->SetRecvCallback(MakeCallback(&Discard));
    return socket;
}

SteadyFlow::SteadyFlow(const Inlet& inlet,
                       relay::StationId to,
                       uint32_t payloadBytes,
                       Time firstAt,
                       Time period)
    : m_inlet(inlet),
      m_to(to),
      m_payloadBytes(payloadBytes),
      m_period(period),
      m_next(Simulator::Schedule(firstAt - Simulator::Now(), &SteadyFlow::Send, this))
{
}

SteadyFlow::~SteadyFlow()
{
    if (EventImpl* event = m_next.PeekEventImpl())
    {
        event->Cancel(); // Not through the simulator, which may be gone
    }
}

void
SteadyFlow::AddHeaders(Packet& packet) const
{
    UdpHeader udp;
    udp.SetSourcePort(PORT);
    udp.SetDestinationPort(PORT);
    packet.AddHeader(udp);
    Ipv4Header ip;
    ip.SetSource(relay::IpOf(m_inlet.device->GetId()));
    ip.SetDestination(relay::IpOf(m_to));
    ip.SetProtocol(UdpL4Protocol::PROT_NUMBER);
    ip.SetPayloadSize(packet.GetSize());
    ip.SetTtl(DEFAULT_TTL);
    packet.AddHeader(ip);
}

void
SteadyFlow::Send()
{
    const auto packet = Create<Packet>(m_payloadBytes);
    if (m_inlet.device && m_payloadBytes + HEADERS_BYTES <= m_inlet.device->GetMtu())
    {
        AddHeaders(*packet);
        m_inlet.device->Send(packet, relay::MacOf(m_to), Ipv4L3Protocol::PROT_NUMBER);
    }
    else
    {
        m_inlet.socket->SendTo(packet, 0, InetSocketAddress(relay::IpOf(m_to), PORT));
    }
    m_next = Simulator::Schedule(m_period, &SteadyFlow::Send, this);
}

} // namespace ns3
