#ifndef TRANSMISSION_H
#define TRANSMISSION_H

#include "sdu-queue.h"

#include "ns3/radio-frame.h"

#include <optional>

namespace ns3
{

class SlotNetDevice;

namespace radio
{

/// What HARQ sends, and sends again.
struct TransportBlock : SimpleRefCount<TransportBlock>
{
    std::vector<Segment> segments;
    Mac48Address destination;
    uint8_t mcs{0};                ///< The row of NR's table whose error curve it has
    std::optional<uint8_t> ownMcs; ///< For the record, if its radio has another table
    uint16_t prbs{0};
    uint8_t attempts{0};
    bool isDelivered{false}; ///< Of a unicast. Its sender may not have heard so, and send copies
    double combinedSinr{0};  ///< The sum over earlier attempts: chase combining
    /// The same for a broadcast that may be sent again, by the radio's place. Infinite once
    /// decoded.
    std::vector<float> combinedSinrs;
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
    bool mayBeRepeated{false}; ///< Of a broadcast
    double nackRangeM{0};      ///< Within it, a radio that cannot decode a broadcast says so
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
