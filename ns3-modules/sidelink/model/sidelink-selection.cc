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

/// TS 38.214 8.1.4.
class Mode2Selection : public ResourceSelection
{
    std::optional<sidelink::Choice> Select(sidelink::SensingView& view) override
    {
        return Take(view.DrawUnreserved());
    }

    bool GivesWay() const override
    {
        return true;
    }
};
} // namespace

/// It senses a reservation only when that is asked about.
class SidelinkNetDevice::View : public sidelink::SensingView
{
  public:
    View(SidelinkNetDevice& terminal, const sidelink::Need& need)
        : SensingView(terminal, terminal.m_memory, need),
          m_lazy(
              terminal.m_memory,
              need.window,
              terminal.GetPool().GetReservations(),
              terminal.GetPool().GetReach(terminal.GetPlace()),
              [&terminal, now = need.window.now](const LoggedReservation& logged) {
                  return terminal.Recall(logged, now - SlotsIn(terminal.m_sensingWindow), now - 1);
              })
    {
    }

    std::optional<Resource> DrawUnreserved() override
    {
        return m_lazy.Draw(GetTerminal().GetChoices());
    }

  private:
    std::vector<sidelink::SensingMemory::Reservation> ListSensed() override
    {
        return m_lazy.ListSensed();
    }

    sidelink::Selection m_lazy;
};

Ptr<ResourceSelection>
SidelinkNetDevice::MakeStandardSelection() const
{
    return m_sensing ? Ptr<ResourceSelection>(CreateObject<Mode2Selection>())
                     : Ptr<ResourceSelection>(CreateObject<RandomSelection>());
}

void
SidelinkNetDevice::Sense(const Resource& resource,
                         const sidelink::Announcement& announcement,
                         double rsrpDbm)
{
    m_memory.ForgetBefore(resource.slot - SlotsIn(m_sensingWindow));
    m_memory.NoteHeard(resource, announcement, rsrpDbm);
}

std::optional<double>
SidelinkNetDevice::Recall(const LoggedReservation& reservation, Slot from, Slot to)
{
    const Slot madeIn = reservation.sentIn;
    return madeIn >= std::max(from, m_switchedOnIn) && madeIn <= to
               ? GetPool().Sense(reservation, *this)
               : std::nullopt;
}

SidelinkNetDevice::View
SidelinkNetDevice::MakeView(const Need& need)
{
    const Slot now = CurrentSlot();
    m_memory.ForgetBefore(now - SlotsIn(m_sensingWindow));
    const auto isUsable = [this,
                           now,
                           first = need.firstSlot,
                           taken = m_grants.MapTakenFrom(need.firstSlot)](Slot slot) {
        const auto ahead = static_cast<size_t>(slot - first);
        return slot == now || (ahead < taken.size() ? !taken[ahead] : m_grants.IsFree(slot));
    };
    return {*this,
            {{now,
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
             need.bytes,
             need.mcs,
             need.priority,
             need.deadlineSlot,
             need.bytes == 0}};
}

std::optional<sidelink::Choice>
SidelinkNetDevice::Select(const Need& need)
{
    View view = MakeView(need);
    return Choose(view);
}

void
SidelinkNetDevice::Look(Slot periodSlots, const std::function<void(sidelink::SensingView&)>& see)
{
    View view = MakeView(
        GetPeriodicNeed(GetLatestBytes(), Mac48Address::GetBroadcast(), periodSlots, periodSlots));
    see(view);
}

bool
SidelinkNetDevice::MustGiveWay(const Grant& grant)
{
    if (!(grant.isAnnounced ? m_preemption : m_reevaluation) || !GetSelection().GivesWay())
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
        MakeView({now, now + SlotsIn(m_dataWindow), grant.resource.subchannels}).ListUnreserved();
    return std::ranges::find(candidates, grant.resource) == candidates.end();
}

} // namespace ns3
