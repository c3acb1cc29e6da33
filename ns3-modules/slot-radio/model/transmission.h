#ifndef TRANSMISSION_H
#define TRANSMISSION_H

#include "sdu-queue.h"

namespace ns3
{

class SlotNetDevice;

namespace radio
{

enum class LinkKind : uint8_t
{
    UPLINK,
    DOWNLINK,
    SIDELINK,
};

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
};

const char* ToString(LinkKind link);
const char* ToString(Outcome outcome);

/// What HARQ sends, and sends again.
struct TransportBlock : SimpleRefCount<TransportBlock>
{
    std::vector<Segment> segments;
    Mac48Address destination;
    uint8_t mcs{0};
    uint16_t prbs{0};
    uint8_t attempts{0};
    double combinedSinr{0}; ///< The sum over earlier attempts: chase combining
};

/// One transport block on the air for one slot.
struct Transmission
{
    SlotNetDevice* sender{nullptr};
    Ptr<TransportBlock> block;
    LinkKind link{LinkKind::SIDELINK};
    uint16_t firstPrb{0};
    double powerDbm{0};
    /// The resource elements of this slot over those that the block was sized for.
    double elementShare{1};
};

struct Reception
{
    Mac48Address address;
    SlotNetDevice* receiver{nullptr};
    Outcome outcome{Outcome::RECEIVER_GONE};
    double rssDbm{NAN};
    double sinrDb{NAN}; ///< Of this attempt alone
    double snrDb{NAN};
};

/// One packet, or piece of one, in a transmission.
struct Frame
{
    const Transmission& transmission;
    const Segment& segment;
    const std::vector<Reception>& receptions;
};

} // namespace radio
} // namespace ns3

#endif
