#include "send-handle.h"

#include "plain-net-device.h"

#include "ns3/abort.h"

namespace ns3
{

SendHandle::SendHandle(Ptr<Node> sender, Ptr<Packet> packet, uint8_t priority, Time lifetime)
    : m_sender(sender),
      m_uid(packet->GetUid())
{
    NS_ABORT_MSG_IF(priority <= radio::CONTROL_PRIORITY || priority > radio::LOWEST_PRIORITY ||
                        lifetime.IsStrictlyNegative(),
                    "Give a packet a priority of 2 to 8, and no negative lifetime");
    TrafficTag traffic;
    if (packet->PeekPacketTag(traffic) || priority != traffic.priority || !lifetime.IsZero())
    {
        traffic.priority = priority;
        traffic.lifetime = lifetime;
        packet->ReplacePacketTag(traffic);
    }
}

bool
SendHandle::Withdraw() const
{
    return Withdraw(*m_sender, m_uid);
}

bool
SendHandle::Withdraw(const Node& sender, uint64_t uid)
{
    for (uint32_t place = 0; place < sender.GetNDevices(); ++place)
    {
        const auto device = DynamicCast<PlainNetDevice>(sender.GetDevice(place));
        if (device && device->Withdraw(uid))
        {
            return true;
        }
    }
    return false;
}

} // namespace ns3
