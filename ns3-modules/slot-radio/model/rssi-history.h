#ifndef RSSI_HISTORY_H
#define RSSI_HISTORY_H

#include "numerology.h"

#include <span>
#include <vector>

namespace ns3::sidelink
{

/// The power that one terminal has received in each subchannel of the latest slots, less the noise.
class RssiHistory
{
  public:
    RssiHistory() = default;

    /// It did not listen before that slot.
    RssiHistory(radio::Slot slots, uint8_t subchannels, radio::Slot firstSlot);

    bool IsKept() const
    {
        return m_slots > 0;
    }

    radio::Slot GetSlots() const
    {
        return m_slots;
    }

    /// To be filled in. Slots come in order, and those that are passed over were silent.
    std::span<float> Open(radio::Slot slot);

    /// In mW, and not a number where it did not listen. Of the GetSlots before the latest one
    /// opened.
    std::span<const float> Read(radio::Slot slot) const
    {
        return {&m_powersMw[PlaceOf(slot)], m_subchannels};
    }

  private:
    size_t PlaceOf(radio::Slot slot) const
    {
        return (slot & m_mask) * m_subchannels;
    }

    radio::Slot m_slots{0};
    radio::Slot m_mask{0}; ///< It holds a power of two of slots, as a division would take long
    uint8_t m_subchannels{0};
    radio::Slot m_nextSlot{0};
    std::vector<float> m_powersMw;
};

} // namespace ns3::sidelink

#endif
