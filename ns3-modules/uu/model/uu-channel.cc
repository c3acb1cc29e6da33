#include "uu-channel.h"

#include "uu-base-station-net-device.h"

#include "ns3/abort.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

namespace ns3
{
using radio::Slot;

NS_OBJECT_ENSURE_REGISTERED(UuChannel);

TypeId
UuChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::UuChannel")
            .SetParent<SlotChannel>()
            .SetGroupName("Uu")
            .AddConstructor<UuChannel>()
            .AddAttribute("TddPattern",
                          "A letter for each slot: D down, U up, S ten symbols down.",
                          StringValue("DDDSU"),
                          MakeStringAccessor(&UuChannel::SetPattern),
                          MakeStringChecker())
            .AddAttribute("Prbs",
                          "The resource blocks of the carrier; 51 fill 20 MHz.",
                          UintegerValue(51),
                          MakeUintegerAccessor(&UuChannel::m_prbs),
                          MakeUintegerChecker<uint16_t>(11, radio::MOST_PRBS))
            .AddAttribute("RequestPeriod",
                          "The slots between two occasions for a scheduling request.",
                          UintegerValue(10),
                          MakeUintegerAccessor(&UuChannel::m_requestPeriodSlots),
                          MakeUintegerChecker<uint16_t>(1, 160));
    return tid;
}

void
UuChannel::SetPattern(std::string pattern)
{
    NS_ABORT_MSG_IF(
        pattern.find_first_not_of("DSU") != std::string::npos ||
            pattern.find('U') == std::string::npos || pattern.find('D') == std::string::npos,
        "TddPattern '" << pattern << "' needs a D and a U, and no letter but D, S and U");
    m_pattern = std::move(pattern);
}

char
UuChannel::GetLetter(Slot slot) const
{
    return m_pattern[slot % m_pattern.size()];
}

uint16_t
UuChannel::GetPrbs() const
{
    return m_prbs;
}

bool
UuChannel::IsUplink(Slot slot) const
{
    return GetLetter(slot) == 'U';
}

double
UuChannel::GetUplinkShare() const
{
    return static_cast<double>(std::ranges::count(m_pattern, 'U')) / m_pattern.size();
}

uint8_t
UuChannel::GetDataSymbols(Slot slot) const
{
    // One symbol of every slot goes to control.
    return GetLetter(slot) == 'S' ? 9 : radio::NR_30_KHZ.symbolsPerSlot - 1;
}

Slot
UuChannel::GetNextUplink(Slot slot) const
{
    while (!IsUplink(slot))
    {
        ++slot;
    }
    return slot;
}

bool
UuChannel::IsRequestOccasion(Slot slot) const
{
    return GetNextUplink(slot - slot % m_requestPeriodSlots) == slot;
}

void
UuChannel::AddCell(UuBaseStationNetDevice* cell)
{
    m_cells.push_back(cell);
}

const std::vector<UuBaseStationNetDevice*>&
UuChannel::GetCells() const
{
    return m_cells;
}

const radio::DiscIndex&
UuChannel::GetCellReaches()
{
    if (std::exchange(m_cellReachRevision, GetReachRevision()) != GetReachRevision() ||
        m_cellReaches.GetCount() != m_cells.size())
    {
        m_cellReaches.Clear();
        for (const UuBaseStationNetDevice* cell : m_cells)
        {
            m_cellReaches.Add(GetReach(cell->GetPlace()));
        }
    }
    return m_cellReaches;
}

} // namespace ns3
