#include "service-flow.h"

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

Ptr<Socket>
ServiceFlow::Open(Ptr<Node> node)
{
    const Ptr<Socket> socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    socket->SetRecvCallback(MakeCallback(&Discard));
    return socket;
}

ServiceFlow::ServiceFlow(Ptr<Socket> socket,
                         relay::StationId to,
                         uint32_t payloadBytes,
                         Time firstAt,
                         Time period)
    : m_socket(socket),
      m_to(to),
      m_payloadBytes(payloadBytes),
      m_period(period),
      m_next(Simulator::Schedule(firstAt - Simulator::Now(), &ServiceFlow::Send, this))
{
}

ServiceFlow::~ServiceFlow()
{
    if (EventImpl* event = m_next.PeekEventImpl())
    {
        event->Cancel(); // Not through the simulator, which may be gone
    }
}

void
ServiceFlow::Send()
{
    m_socket->SendTo(Create<Packet>(m_payloadBytes), 0, InetSocketAddress(relay::IpOf(m_to), PORT));
    m_next = Simulator::Schedule(m_period, &ServiceFlow::Send, this);
}

} // namespace ns3
