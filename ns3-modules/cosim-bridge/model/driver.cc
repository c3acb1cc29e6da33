#include "driver.h"

#include "ns3/abort.h"
#include "ns3/node.h"
#include "ns3/radio-frame.h"
#include "ns3/relay-address.h"
#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(Driver);

namespace
{
// An order is two bytes of centimetres a second, big-endian, and then any edges as text.
constexpr uint16_t NO_SPEED = 0xFFFF;
} // namespace

TypeId
Driver::GetTypeId()
{
    static TypeId tid = TypeId("ns3::Driver")
                            .SetParent<Object>()
                            .SetGroupName("CosimBridge")
                            .AddConstructor<Driver>();
    return tid;
}

std::string
Driver::GetName() const
{
    return m_name;
}

void
Driver::SetSpeed(double speedMps)
{
    NS_ABORT_MSG_UNLESS(std::isfinite(speedMps) && speedMps >= 0,
                        "Driver::SetSpeed was given " << speedMps << ". Give 0 or more");
    if (m_obey)
    {
        m_obey(speedMps, "");
    }
}

void
Driver::ReleaseSpeed()
{
    if (m_obey)
    {
        m_obey(-1, "");
    }
}

void
Driver::Reroute(const std::vector<std::string>& edges)
{
    NS_ABORT_MSG_IF(edges.empty(), "Driver::Reroute was given no edge");
    std::string text;
    for (const std::string& edge : edges)
    {
        text += (text.empty() ? "" : " ") + edge;
    }
    if (m_obey)
    {
        m_obey(-1, text);
    }
}

Ptr<Socket>
Driver::Open(Ptr<Object> node)
{
    const auto socket =
        Socket::CreateSocket(node->GetObject<Node>(), UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    socket->SetIpTos(radio::CONTROL_TOS);
    return socket;
}

void
Driver::SendOrder(Ptr<Socket> socket, const bridge::Command& command)
{
    const uint16_t speed = command.speedMps < 0
                               ? NO_SPEED
                               : std::lround(std::min(command.speedMps * 100, NO_SPEED - 1.0));
    std::vector<uint8_t> bytes(2 + command.edges.size());
    bytes[0] = speed >> 8;
    bytes[1] = speed & 0xFF;
    std::ranges::copy(command.edges, bytes.begin() + 2);
    socket->SendTo(Create<Packet>(bytes.data(), bytes.size()),
                   0,
                   InetSocketAddress(relay::IpOf(command.vehicle), PORT));
}

void
Driver::Receive(Ptr<Socket> socket)
{
    while (const Ptr<Packet> packet = socket->Recv())
    {
        std::vector<uint8_t> bytes(packet->GetSize());
        packet->CopyData(bytes.data(), bytes.size());
        if (m_obey && bytes.size() >= 2)
        {
            const int speed = bytes[0] << 8 | bytes[1];
            m_obey(speed == NO_SPEED ? -1 : speed / 100.0, {bytes.begin() + 2, bytes.end()});
        }
    }
}

} // namespace ns3
