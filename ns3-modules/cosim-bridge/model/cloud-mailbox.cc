#include "cloud-mailbox.h"

#include "ns3/radio-frame.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <utility>

namespace ns3
{

bool
CloudMailbox::Open(Ptr<Node> cloud, uint16_t port)
{
    const Ptr<Socket> socket = Socket::CreateSocket(cloud, UdpSocketFactory::GetTypeId());
    socket->SetIpTos(radio::CONTROL_TOS);
    socket->SetRecvCallback(MakeCallback(&CloudMailbox::Receive, this, port));
    m_sockets[port] = socket;
    return socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), port)) == 0;
}

void
CloudMailbox::Send(station::StationId to, uint16_t port, const char* payload, size_t bytes)
{
    m_sockets.at(port)->SendTo(Create<Packet>(reinterpret_cast<const uint8_t*>(payload), bytes),
                               0,
                               InetSocketAddress(station::IpOf(to), port));
}

std::vector<CloudMailbox::Letter>
CloudMailbox::Take()
{
    return std::exchange(m_letters, {});
}

void
CloudMailbox::Receive(uint16_t port, Ptr<Socket> socket)
{
    Address from;
    while (const Ptr<Packet> packet = socket->RecvFrom(from))
    {
        std::vector<uint8_t> payload(packet->GetSize());
        packet->CopyData(payload.data(), payload.size());
        m_letters.push_back({Simulator::Now().GetNanoSeconds(),
                             station::IdOf(InetSocketAddress::ConvertFrom(from).GetIpv4()),
                             port,
                             std::move(payload)});
    }
}

} // namespace ns3
