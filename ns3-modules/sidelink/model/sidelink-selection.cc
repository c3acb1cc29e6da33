// How a terminal chooses a resource, and checks its choice (TS 38.214 8.1.4).

#include "sidelink-net-device.h"

#include <algorithm>

namespace ns3
{
using namespace radio;
using sidelink::Grant;
using sidelink::LoggedReservation;
using sidelink::Resource;

namespace
{
constexpr Slot LAST_CHECK_SLOTS = 5; // T3 at 30 kHz
} // namespace

bool
SidelinkNetDevice::IsSensing() const
{
    return m_sensing;
}

void
SidelinkNetDevice::Sense(const Resource& resource,
                         const sidelink::Announcement& announcement,
                         double rsrpDbm)
{
    m_selector.ForgetBefore(resource.slot - SlotsIn(m_sensingWindow));
    m_selector.NoteHeard(resource, announcement, rsrpDbm);
}

std::optional<double>
SidelinkNetDevice::Recall(const LoggedReservation& reservation, Slot from, Slot to)
{
    const Slot madeIn = reservation.GetTransmission().resource.slot;
    return m_sensing && madeIn >= std::max(from, m_switchedOnIn) && madeIn <= to
               ? GetPool().Sense(reservation, *this)
               : std::nullopt;
}

sidelink::Selection
SidelinkNetDevice::BeginSelection(const Need& need)
{
    const Slot now = CurrentSlot();
    const Slot earliest = now - SlotsIn(m_sensingWindow);
    m_selector.ForgetBefore(earliest);
    sidelink::Selection selection(
        m_selector,
        {now,
         need.firstSlot,
         need.lastSlot,
         need.subchannels,
         GetPool().GetSubchannels(),
         need.isAligned ? need.subchannels : uint8_t{1},
         need.periodSlots,
         need.periodSlots,
         m_rsrpThresholdDbm,
         m_leastCandidateShare,
         [this, now](Slot slot) { return slot == now || m_grants.IsFree(slot); }},
        [this, earliest](const LoggedReservation& logged) {
            return Recall(logged, earliest, CurrentSlot() - 1);
        });
    if (m_sensing)
    {
        selection.Consider(GetPool().GetReservations());
    }
    return selection;
}

std::optional<Resource>
SidelinkNetDevice::Select(const Need& need)
{
    return need.lastSlot < need.firstSlot ? std::nullopt : BeginSelection(need).Draw(GetChoices());
}

bool
SidelinkNetDevice::MustGiveWay(const Grant& grant)
{
    if (!(grant.isAnnounced ? m_preemption : m_reevaluation))
    {
        return false;
    }
    const Slot now = grant.resource.slot;
    bool isContested = false;
    GetPool().GetReservations().ForEach(now, now, [&](const LoggedReservation& logged) {
        isContested = isContested || (logged.reserved.Overlaps(grant.resource) &&
                                      (!grant.isAnnounced || logged.priority < grant.priority) &&
                                      Recall(logged, grant.checkedIn, now - LAST_CHECK_SLOTS));
    });
    if (!isContested)
    {
        return false;
    }
    // On a crowded channel the threshold rises, and a faint claim does not count.
    const std::vector<Resource> candidates =
        BeginSelection({now, now + SlotsIn(m_dataWindow), grant.resource.subchannels})
            .FindCandidates();
    return std::ranges::find(candidates, grant.resource) == candidates.end();
}

} // namespace ns3
