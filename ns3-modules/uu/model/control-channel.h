#ifndef CONTROL_CHANNEL_H
#define CONTROL_CHANNEL_H

#include "uu-channel.h"

namespace ns3::uu
{

/// The aggregation level of a grant at this downlink SINR: 1, 2, 4, 8 or 16, and within a slot's.
int ControlElementsFor(double sinrDb, int perSlot);

/**
 * The room for grants in one cell's PDCCH. A downlink slot has its own elements. The uplink slots
 * share what the downlink slots just before them have left, since their grants are sent there.
 */
class ControlChannel
{
  public:
    /// False, with nothing taken, if there is no room.
    bool Take(const UuChannel& carrier, radio::Slot slot, int elements, int perSlot);

  private:
    radio::Slot m_slot{-1};
    radio::Slot m_periodStart{-1}; ///< The first of those downlink slots
    int m_downlinkSlots{0};
    int m_takenInSlot{0};
    int m_takenInPeriod{0};
};

} // namespace ns3::uu

#endif
