#ifndef SIDELINK_RESOURCE_H
#define SIDELINK_RESOURCE_H

#include "ns3/slot-grid.h"

namespace ns3::sidelink
{

/// One slot by some adjacent subchannels.
struct Resource
{
    radio::Slot slot{0};
    uint8_t firstSubchannel{0};
    uint8_t subchannels{0};
};

/// What the first stage of a control message tells of its sender's future.
struct Announcement
{
    radio::Slot repeatAfterSlots{0}; ///< The reservation interval; 0 for none
    Resource retransmission;         ///< No subchannels for none

    bool IsEmpty() const
    {
        return repeatAfterSlots == 0 && retransmission.subchannels == 0;
    }
};

} // namespace ns3::sidelink

#endif
