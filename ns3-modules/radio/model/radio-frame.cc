#include "radio-frame.h"

#include "ns3/socket.h"

namespace ns3::radio
{

TrafficClass
ClassOf(const Packet& packet, uint16_t protocol)
{
    // ns-3's IP stack takes the priority tag off before a device with one queue sees it.
    constexpr uint16_t IPV4 = 0x0800;
    std::array<uint8_t, 2> start{};
    if (protocol == IPV4 && packet.CopyData(start.data(), start.size()) == start.size() &&
        start[1] >= CONTROL_TOS)
    {
        return TrafficClass::CONTROL;
    }
    SocketPriorityTag tag;
    const bool urgent =
        packet.PeekPacketTag(tag) && tag.GetPriority() >= Socket::NS3_PRIO_INTERACTIVE;
    return urgent ? TrafficClass::CONTROL : TrafficClass::DATA;
}

const char*
ToString(LinkKind link)
{
    static constexpr std::array NAMES{"uplink", "downlink", "sidelink"};
    return NAMES.at(static_cast<size_t>(link));
}

const char*
ToString(Outcome outcome)
{
    static constexpr std::array NAMES{"delivered",
                                      "segment_delivered",
                                      "collision",
                                      "weak_signal",
                                      "half_duplex",
                                      "out_of_range",
                                      "receiver_gone",
                                      "counted"};
    return NAMES.at(static_cast<size_t>(outcome));
}

} // namespace ns3::radio
