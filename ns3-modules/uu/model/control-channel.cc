#include "control-channel.h"

#include "ns3/mcs-table.h"

namespace ns3::uu
{
namespace
{
// A grant of 40 bits and its CRC of 24 fill the 108 coded bits of one element at this MCS's rate.
constexpr uint8_t MCS_OF_ONE_ELEMENT = 8;
constexpr int HIGHEST_LEVEL = 16;
} // namespace

int
ControlElementsFor(double sinrDb, int perSlot)
{
    const double shortfallDb = radio::GetMcs(MCS_OF_ONE_ELEMENT).sinrAt1PercentDb - sinrDb;
    int elements = 1;
    while (radio::ToDb(elements) < shortfallDb && 2 * elements <= std::min(perSlot, HIGHEST_LEVEL))
    {
        elements *= 2;
    }
    return elements;
}

bool
ControlChannel::Take(const UuChannel& carrier, radio::Slot slot, int elements, int perSlot)
{
    const bool isUplink = carrier.IsUplink(slot);
    if (slot != m_slot)
    {
        radio::Slot start = slot;
        while (start > 0 && carrier.IsUplink(start))
        {
            --start;
        }
        const radio::Slot last = start;
        while (start > 0 && !carrier.IsUplink(start - 1))
        {
            --start;
        }
        m_takenInPeriod = start == m_periodStart ? m_takenInPeriod : 0;
        m_takenInSlot = 0;
        m_slot = slot;
        m_periodStart = start;
        m_downlinkSlots = static_cast<int>(last - start + 1);
    }
    if (elements >
        (isUplink ? m_downlinkSlots * perSlot - m_takenInPeriod : perSlot - m_takenInSlot))
    {
        return false;
    }
    m_takenInSlot += elements;
    m_takenInPeriod += elements;
    return true;
}

} // namespace ns3::uu
