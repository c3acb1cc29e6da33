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
    const Slot madeIn = reservation.sentIn;
    return m_sensing && madeIn >= std::max(from, m_switchedOnIn) && madeIn <= to
               ? GetPool().Sense(reservation, *this)
               : std::nullopt;
}

sidelink::Selection
SidelinkNetDevice::BeginSelection(const Need& need)
{
    const Slot now = CurrentSlot();
    m_selector.ForgetBefore(now - SlotsIn(m_sensingWindow));
    const auto isUsable = [this,
                           now,
                           first = need.firstSlot,
                           taken = m_grants.MapTakenFrom(need.firstSlot)](Slot slot) {
        const auto ahead = static_cast<size_t>(slot - first);
        return slot == now || (ahead < taken.size() ? !taken[ahead] : m_grants.IsFree(slot));
    };
    const auto recall = [this, now](const LoggedReservation& logged) {
        return Recall(logged, now - SlotsIn(m_sensingWindow), now - 1);
    };
    static const sidelink::ReservationLog NOTHING;
    return {m_selector,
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
             isUsable},
            m_sensing ? GetPool().GetReservations() : NOTHING,
            GetPool().GetReach(GetPlace()),
            m_sensing ? recall : sidelink::Selection::Sensor{}};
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
    const auto contests = [&](const LoggedReservation& logged) {
        return logged.reserved.Overlaps(grant.resource) &&
               (!grant.isAnnounced || logged.priority < grant.priority) &&
               Recall(logged, grant.checkedIn, now - LAST_CHECK_SLOTS);
    };
    if (!GetPool().GetReservations().At(now).AnyInReach(GetPool().GetReach(GetPlace()), contests))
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
