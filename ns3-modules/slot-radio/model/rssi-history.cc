#include "rssi-history.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace ns3::sidelink
{

RssiHistory::RssiHistory(radio::Slot slots, uint8_t subchannels, radio::Slot firstSlot)
    : m_slots(slots),
      m_mask(static_cast<radio::Slot>(std::bit_ceil<uint64_t>(slots + 1)) - 1),
      m_subchannels(subchannels),
      m_nextSlot(firstSlot),
      m_powersMw((m_mask + 1) * subchannels, NAN)
{
}

std::span<float>
RssiHistory::Open(radio::Slot slot)
{
    for (m_nextSlot = std::max(m_nextSlot, slot - m_slots); m_nextSlot <= slot; ++m_nextSlot)
    {
        std::fill_n(&m_powersMw[PlaceOf(m_nextSlot)], m_subchannels, 0);
    }
    return {&m_powersMw[PlaceOf(slot)], m_subchannels};
}

} // namespace ns3::sidelink
