#include "plain-net-device.h"

#include "ns3/log.h"

#include "ns3/channel.h"
#include "ns3/uinteger.h"

#include <array>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Radio");

NS_OBJECT_ENSURE_REGISTERED(PlainNetDevice);

const char*
ToString(DropReason reason)
{
    static constexpr std::array NAMES{"queue_full",
                                      "expired",
                                      "retries_exhausted",
                                      "no_coverage",
                                      "switched_off",
                                      "too_large",
                                      "no_route",
                                      "receiver_gone",
                                      "congestion",
                                      "no_link",
                                      "withdrawn"};
    return NAMES.at(static_cast<size_t>(reason));
}

bool
IsUnanswered(DropReason reason)
{
    return reason == DropReason::RETRIES_EXHAUSTED || reason == DropReason::RECEIVER_GONE ||
           reason == DropReason::NO_LINK;
}

TypeId
PlainNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::PlainNetDevice")
            .SetParent<NetDevice>()
            .SetGroupName("Radio")
            .AddAttribute("Mtu",
                          "The largest packet in bytes; 9000 is the limit of NR's PDCP.",
                          UintegerValue(9000),
                          MakeUintegerAccessor(&PlainNetDevice::m_mtu),
                          MakeUintegerChecker<uint16_t>(68))
            .AddTraceSource("Drop",
                            "A packet was given up.",
                            MakeTraceSourceAccessor(&PlainNetDevice::m_dropTrace),
                            "ns3::PlainNetDevice::DropCallback");
    return tid;
}

void
PlainNetDevice::DoDispose()
{
    m_node = nullptr;
    m_receive.Nullify();
    m_promiscuousReceive.Nullify();
    NetDevice::DoDispose();
}

void
PlainNetDevice::HandUp(Ptr<Packet> packet, uint16_t protocol, Mac48Address from, Mac48Address to)
{
    NS_LOG_INFO(GetMac() << " hands up packet " << packet->GetUid() << " from " << from);
    if (!m_promiscuousReceive.IsNull())
    {
        const PacketType group = to.IsBroadcast() ? PACKET_BROADCAST : PACKET_MULTICAST;
        m_promiscuousReceive(this, packet, protocol, from, to, to.IsGroup() ? group : PACKET_HOST);
    }
    m_receive(this, packet, protocol, from);
}

bool
PlainNetDevice::Drop(Ptr<const Packet> packet, DropReason reason)
{
    NS_LOG_INFO(GetMac() << " gives up packet " << packet->GetUid() << ": " << ToString(reason));
    if (m_rescuer.IsNull() || !m_rescuer(packet, reason))
    {
        m_dropTrace(packet, reason);
    }
    return false;
}

void
PlainNetDevice::SetRescuer(const Callback<bool, Ptr<const Packet>, DropReason>& rescuer)
{
    m_rescuer = rescuer;
}

void
PlainNetDevice::SetIfIndex(uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
PlainNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
PlainNetDevice::GetChannel() const
{
    return nullptr;
}

void
PlainNetDevice::SetAddress(Address address)
{
    m_address = Mac48Address::ConvertFrom(address);
}

Address
PlainNetDevice::GetAddress() const
{
    return m_address;
}

bool
PlainNetDevice::SetMtu(uint16_t mtu)
{
    m_mtu = mtu;
    return true;
}

uint16_t
PlainNetDevice::GetMtu() const
{
    return m_mtu;
}

void
PlainNetDevice::SetLinkUp(bool up)
{
    m_linkUp = up;
    m_linkChanged();
}

void
PlainNetDevice::AddLinkChangeCallback(Callback<void> callback)
{
    m_linkChanged.ConnectWithoutContext(callback);
}

bool
PlainNetDevice::IsBroadcast() const
{
    return true;
}

Address
PlainNetDevice::GetBroadcast() const
{
    return Mac48Address::GetBroadcast();
}

bool
PlainNetDevice::IsMulticast() const
{
    return true;
}

Address
PlainNetDevice::GetMulticast(Ipv4Address group) const
{
    return Mac48Address::GetMulticast(group);
}

Address
PlainNetDevice::GetMulticast(Ipv6Address group) const
{
    return Mac48Address::GetMulticast(group);
}

bool
PlainNetDevice::IsBridge() const
{
    return false;
}

bool
PlainNetDevice::IsPointToPoint() const
{
    return false;
}

bool
PlainNetDevice::SendFrom(Ptr<Packet>, const Address&, const Address&, uint16_t)
{
    return false;
}

bool
PlainNetDevice::SupportsSendFrom() const
{
    return false;
}

Ptr<Node>
PlainNetDevice::GetNode() const
{
    return m_node;
}

void
PlainNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

bool
PlainNetDevice::NeedsArp() const
{
    return true;
}

void
PlainNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receive = callback;
}

void
PlainNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_promiscuousReceive = callback;
}

} // namespace ns3
