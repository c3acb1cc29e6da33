#include "steady-flow.h"

#include "ns3/node.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3
{
namespace
{
void
Discard(Ptr<Socket> socket)
{
    while (socket->Recv())
    {
    }
}
} // namespace

SteadyFlow::Inlet
SteadyFlow::Open(Ptr<StationNetDevice> device)
{
    const Ptr<Socket> socket =
        Socket::CreateSocket(device->GetNode(), UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    socket->SetRecvCallback(MakeCallback(&Discard));
    device->SetDatagramHandler(PORT, {});
    return {socket, device};
}

SteadyFlow::SteadyFlow(const Inlet& inlet,
                       station::StationId to,
                       uint32_t payloadBytes,
                       Time firstAt,
                       Time period,
                       Time lifetime)
    : m_inlet(inlet),
      m_to(to),
      m_payloadBytes(payloadBytes),
      m_period(period),
      m_next(Simulator::Schedule(firstAt - Simulator::Now(), &SteadyFlow::Send, this))
{
    m_traffic.lifetime = lifetime;
}

SteadyFlow::~SteadyFlow()
{
    if (EventImpl* event = m_next.PeekEventImpl())
    {
        event->Cancel(); // Not through the simulator, which may be gone
    }
}

void
SteadyFlow::Send()
{
    const auto packet = Create<Packet>(m_payloadBytes);
    packet->AddPacketTag(m_traffic);
    if (!m_inlet.device->SendDatagram(packet, {m_to, PORT}))
    {
        m_inlet.socket->SendTo(packet, 0, InetSocketAddress(station::IpOf(m_to), PORT));
    }
    m_next = Simulator::Schedule(m_period, [this] { Send(); });
}

} // namespace ns3
