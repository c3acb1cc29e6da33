#include "channel-access.h"

#include "ofdm.h"

#include <algorithm>

namespace ns3::itsg5
{
namespace
{
struct Category
{
    int64_t aifsSlots;
    uint32_t leastSlots; ///< CWmin + 1
    uint32_t mostSlots;
};

// IEEE 802.11, table 9-156.
constexpr std::array<Category, ChannelAccess::CATEGORIES> PARAMETERS{
    {{2, 4, 8}, {3, 8, 16}, {6, 16, 1024}, {9, 16, 1024}}};

int64_t
RoundUpToBoundaryNs(int64_t timeNs, int64_t boundaryNs)
{
    return boundaryNs +
           (std::max<int64_t>(0, timeNs - boundaryNs) + SLOT_NS - 1) / SLOT_NS * SLOT_NS;
}
} // namespace

int64_t
ChannelAccess::GetCountFromNs(size_t category) const
{
    return RoundUpToBoundaryNs(m_backoffs[category].fromNs,
                               m_idleFromNs + SIFS_NS + PARAMETERS[category].aifsSlots * SLOT_NS);
}

void
ChannelAccess::Defer(int64_t nowNs, int64_t untilNs)
{
    for (size_t category = 0; category < CATEGORIES && nowNs > m_idleFromNs; ++category)
    {
        int64_t& slots = m_backoffs[category].slots;
        if (const int64_t idleNs = slots > 0 ? nowNs - GetCountFromNs(category) : -1; idleNs >= 0)
        {
            slots -= std::min(slots, 1 + idleNs / SLOT_NS); // EDCA counts at each boundary
        }
    }
    m_idleFromNs = std::max(m_idleFromNs, untilNs);
}

void
ChannelAccess::Request(size_t category, int64_t nowNs, UniformRandomVariable& draws)
{
    if (m_backoffs[category].slots == 0 && nowNs < m_idleFromNs)
    {
        BackOff(category, false, nowNs, draws);
    }
}

void
ChannelAccess::BackOff(size_t category, bool hasFailed, int64_t nowNs, UniformRandomVariable& draws)
{
    Backoff& backoff = m_backoffs[category];
    const Category& given = PARAMETERS[category];
    backoff.doublings = hasFailed ? std::min(backoff.doublings + 1, 10U) : 0;
    backoff.slots =
        draws.GetInteger(0, std::min(given.leastSlots << backoff.doublings, given.mostSlots) - 1);
    backoff.fromNs = nowNs;
}

int64_t
ChannelAccess::GetTurnNs(size_t category, int64_t nowNs) const
{
    return RoundUpToBoundaryNs(nowNs,
                               GetCountFromNs(category) + m_backoffs[category].slots * SLOT_NS);
}

} // namespace ns3::itsg5
