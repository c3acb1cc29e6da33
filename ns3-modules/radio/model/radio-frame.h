#ifndef RADIO_FRAME_H
#define RADIO_FRAME_H

#include "ns3/mac48-address.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <array>
#include <bit>
#include <cmath>
#include <span>

namespace ns3
{

class RadioNetDevice;

namespace radio
{

constexpr uint8_t CONTROL_TOS = 0xC0;  ///< Class selector 6: from it up, an IP packet is control
constexpr double NO_SIGNAL_DBM = -500; ///< Loss models say "out of range" with about -1000 dBm
constexpr double OUT_OF_RANGE_DBM = -1000;
constexpr double THERMAL_NOISE_DBM_PER_HZ = -174;

enum class LinkKind : uint8_t
{
    UPLINK,
    DOWNLINK,
    SIDELINK, ///< Between vehicles, whatever the radio
};

enum class TrafficClass : uint8_t
{
    CONTROL, ///< A priority tag of 6 or more, or an IPv4 type of service from CONTROL_TOS up
    DATA,
};

inline constexpr std::array TRAFFIC_CLASSES{TrafficClass::CONTROL, TrafficClass::DATA};

TrafficClass ClassOf(const Packet& packet, uint16_t protocol);

/// In the order of the addresses. Mac48Address's own methods each look up whether they should log.
inline uint64_t
NumberOf(Mac48Address address)
{
    uint64_t number = 0;
    for (const uint8_t byte : std::bit_cast<std::array<uint8_t, 6>>(address))
    {
        number = number << 8 | byte;
    }
    return number;
}

inline bool
IsGroup(Mac48Address address)
{
    return (std::bit_cast<std::array<uint8_t, 6>>(address)[0] & 1) != 0;
}

/// What became of a frame at one receiver.
enum class Outcome : uint8_t
{
    DELIVERED,
    SEGMENT_DELIVERED, ///< Decoded, but the packet is not whole
    COLLISION,         ///< Lost, and would have been decoded without interference
    WEAK_SIGNAL,
    HALF_DUPLEX,
    OUT_OF_RANGE,
    RECEIVER_GONE,
    COUNTED, ///< Of no radio: the one row of a broadcast whose receivers are not listed
};

const char* ToString(LinkKind link);
const char* ToString(Outcome outcome);

/// A frame at one receiver that it was meant for.
struct Reception
{
    Mac48Address address;
    RadioNetDevice* receiver{nullptr};
    Outcome outcome{Outcome::RECEIVER_GONE};
    double rssDbm{NAN};
    double sinrDb{NAN}; ///< Of this attempt alone
    double snrDb{NAN};
};

inline double
ToDb(double linear)
{
    return 10 * std::log10(linear);
}

inline double
FromDb(double decibels)
{
    return std::exp(decibels * (M_LN10 / 10));
}

/// What any radio tells of a packet, or piece of one, that was on the air once.
struct FrameRecord
{
    Time start;
    const Packet& packet; ///< Whole, as it was given to Send
    Mac48Address sender;
    Mac48Address destination;
    std::span<const Reception> receptions; ///< One for a unicast; each radio in range otherwise
    uint32_t bytes;                        ///< Of the packet, in this frame
    bool isLastPiece{true}; ///< Of a broadcast: no further frame of this packet follows
    LinkKind link{LinkKind::SIDELINK};
    uint8_t attempt{1};
    uint8_t mcs{0};
    uint16_t prbs{0};
    Time airTime{}; ///< Its duration, times the share of the carrier's width that it takes
};

} // namespace radio
} // namespace ns3

#endif
