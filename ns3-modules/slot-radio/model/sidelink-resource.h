#ifndef SIDELINK_RESOURCE_H
#define SIDELINK_RESOURCE_H

#include "ns3/traffic-tag.h"
#include "slot-grid.h"

namespace ns3::sidelink
{

/// One slot by some adjacent subchannels.
struct Resource
{
    radio::Slot slot{0};
    uint8_t firstSubchannel{0};
    uint8_t subchannels{0};

    bool operator==(const Resource&) const = default;

    /// A bit for each of its subchannels.
    uint32_t GetMask() const
    {
        return ((1U << subchannels) - 1) << firstSubchannel;
    }

    /// In frequency, whatever their slots.
    bool Overlaps(const Resource& other) const
    {
        return firstSubchannel < other.firstSubchannel + other.subchannels &&
               other.firstSubchannel < firstSubchannel + subchannels;
    }
};

/// How far ahead a control message can name its block's next attempt.
constexpr radio::Slot FARTHEST_ANNOUNCED_SLOTS = 31;

/// The least reservation interval that is allowed and no shorter: 1 to 99 ms, or 100 to 1000.
inline Time
RoundUpToInterval(const Time& time)
{
    const int64_t stepNs = time > MilliSeconds(100) ? 100'000'000 : 1'000'000;
    return Min(Seconds(1), NanoSeconds((time.GetNanoSeconds() + stepNs - 1) / stepNs * stepNs));
}

/// The flow's period in slots if a reservation can have it, and else 0.
inline radio::Slot
ToIntervalSlots(const Time& period, const radio::Numerology& numerology)
{
    const Time interval = RoundUpToInterval(period - MicroSeconds(10));
    return period.IsStrictlyPositive() && Abs(interval - period) <= MicroSeconds(10)
               ? numerology.SlotsIn(interval)
               : 0;
}

/// What the first stage of a control message tells of its sender's future.
struct Announcement
{
    radio::Slot repeatAfterSlots{0}; ///< The reservation interval; 0 for none
    Resource retransmission;         ///< No subchannels for none
    uint8_t priority{radio::DATA_PRIORITY};

    bool IsEmpty() const
    {
        return repeatAfterSlots == 0 && retransmission.subchannels == 0;
    }
};

} // namespace ns3::sidelink

#endif
