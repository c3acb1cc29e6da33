#include "selection.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ns3::sidelink
{
using radio::Slot;

Selection::Selection(const SensingMemory& memory,
                     SensingMemory::Request request,
                     const ReservationLog& log,
                     const radio::Disc& reach,
                     Sensor sensor)
    : m_memory(memory),
      m_request(std::move(request)),
      m_log(log),
      m_reach(reach),
      m_sensor(std::move(sensor)),
      m_number(log.NumberSelection())
{
}

template <typename Visitor>
void
Selection::ForEachMeeting(Slot slot, Visitor visit) const
{
    do
    {
        visit(m_log.At(slot));
        slot += m_request.ownPeriodSlots;
    } while (m_request.ownPeriodSlots > 0 && slot < m_log.GetEndSlot());
}

bool
Selection::HasRecurringClaim() const
{
    const Slot period = m_request.ownPeriodSlots;
    bool recurs = period > 0 && period <= m_request.lastSlot - m_request.firstSlot;
    // One whose period is shorter than the window names a slot before the window's end.
    for (Slot slot = m_request.now; slot <= std::min(m_request.lastSlot, m_log.GetEndSlot());
         ++slot)
    {
        recurs = recurs || m_log.At(slot).shortestPeriodSlots < m_request.lastSlot - m_request.now;
    }
    return recurs;
}

std::optional<double>
Selection::Sense(const LoggedReservation& logged) const
{
    if (logged.sensedBy != m_number)
    {
        logged.sensedBy = m_number;
        logged.rsrpDbm = m_sensor(logged);
    }
    return logged.rsrpDbm;
}

bool
Selection::IsFree(const Resource& resource) const
{
    bool isTaken = false;
    ForEachMeeting(resource.slot, [&](const SlotReservations& all) {
        isTaken = isTaken || ((all.subchannels & resource.GetMask()) != 0 &&
                              all.AnyInReach(m_reach, [&](const LoggedReservation& logged) {
                                  return logged.reserved.Overlaps(resource) &&
                                         Sense(logged) > m_request.rsrpThresholdDbm;
                              }));
    });
    return !isTaken;
}

std::vector<SensingMemory::Reservation>
Selection::ListSensed()
{
    const Slot period = m_request.ownPeriodSlots;
    const Slot windowSlots = m_request.lastSlot - m_request.now;
    const Slot endSlot = period > 0 ? m_log.GetEndSlot() : m_request.lastSlot + 1;
    std::vector<SensingMemory::Reservation> sensed;
    for (Slot slot = m_request.now; slot < endSlot; ++slot)
    {
        const Slot ahead = slot - m_request.firstSlot;
        const bool meetsWindow =
            ahead >= 0 &&
            m_request.firstSlot + (period > 0 ? ahead % period : ahead) <= m_request.lastSlot;
        m_log.At(slot).AnyInReach(m_reach, [&](const LoggedReservation& logged) {
            const bool recurs = logged.periodSlots > 0 && logged.periodSlots < windowSlots;
            if (const auto rsrpDbm = recurs || meetsWindow ? Sense(logged) : std::nullopt)
            {
                const Resource& heard = logged.GetTransmission().resource;
                sensed.push_back({heard.slot,
                                  logged.periodSlots > 0 ? heard : logged.reserved,
                                  logged.periodSlots,
                                  *rsrpDbm});
            }
            return false;
        });
    }
    return sensed;
}

std::vector<Resource>
Selection::FindCandidates()
{
    return m_memory.FindCandidates(m_request, ListSensed());
}

uint32_t
Selection::FindClaimedInReach(Slot slot) const
{
    uint32_t claimed = 0;
    ForEachMeeting(slot, [&](const SlotReservations& all) {
        all.AnyInReach(m_reach, [&](const LoggedReservation& logged) {
            claimed |= logged.reserved.GetMask();
            return false;
        });
    });
    return claimed;
}

Resource
Selection::GetResource(size_t candidate, const Window& window) const
{
    return {window.slots[candidate / window.starts].slot,
            static_cast<uint8_t>(candidate % window.starts * m_request.subchannelStep),
            m_request.subchannels};
}

void
Selection::ListWindow(Window& window) const
{
    const std::vector<bool> unheard = m_memory.MapUnheardSlots(m_request);
    const uint32_t lowest = Resource{0, 0, m_request.subchannels}.GetMask();
    const uint32_t starts =
        (m_request.poolSubchannels - m_request.subchannels) / m_request.subchannelStep + 1;
    double lacking = 0;
    window.slots.clear();
    for (Slot slot = m_request.firstSlot; slot <= m_request.lastSlot; ++slot)
    {
        if (!m_request.isUsable(slot))
        {
            continue;
        }
        lacking += m_request.leastShare * starts;
        if (!unheard[slot - m_request.firstSlot])
        {
            uint32_t claimed = 0;
            ForEachMeeting(slot, [&](const SlotReservations& all) { claimed |= all.subchannels; });
            window.slots.push_back({slot, claimed});
            for (uint32_t start = 0; start < starts; ++start)
            {
                lacking -= (claimed & lowest << start * m_request.subchannelStep) == 0;
            }
        }
    }
    window.starts = starts;
    window.lacking = lacking;
}

bool
Selection::HasEnoughFree(Window& window) const
{
    double lacking = window.lacking;
    // A claim from out of reach is ruled out without any link, so those come first.
    for (size_t row = 0; row < window.slots.size() && lacking > 0; ++row)
    {
        auto& [slot, claimed] = window.slots[row];
        const uint32_t anywhere = std::exchange(claimed, FindClaimedInReach(slot));
        for (size_t start = 0; start < window.starts; ++start)
        {
            const uint32_t mask = GetResource(start, window).GetMask();
            lacking -= (anywhere & mask) != 0 && (claimed & mask) == 0;
        }
    }
    for (size_t next = 0; next < window.slots.size() * window.starts && lacking > 0; ++next)
    {
        const Resource resource = GetResource(next, window);
        lacking -= (window.slots[next / window.starts].claimed & resource.GetMask()) != 0 &&
                   IsFree(resource);
    }
    return lacking <= 0;
}

std::optional<Resource>
Selection::DrawFree(UniformRandomVariable& random)
{
    // Only for their memory.
    static thread_local Window window;
    static thread_local std::vector<uint32_t> order;
    ListWindow(window);
    order.resize(window.slots.size() * window.starts);
    std::iota(order.begin(), order.end(), 0);

    // The first free one of a random order is equally likely to be any.
    for (size_t next = 0; next < order.size(); ++next)
    {
        std::swap(order[next], order[random.GetInteger(next, order.size() - 1)]);
        if (const Resource resource = GetResource(order[next], window); IsFree(resource))
        {
            return HasEnoughFree(window) ? std::optional(resource) : std::nullopt;
        }
    }
    return std::nullopt;
}

std::optional<Resource>
Selection::Draw(UniformRandomVariable& random)
{
    if (!HasRecurringClaim() && m_memory.KnowsNoReservation())
    {
        if (const std::optional<Resource> drawn = DrawFree(random))
        {
            return drawn;
        }
    }
    const std::vector<Resource> candidates = FindCandidates();
    if (candidates.empty())
    {
        return std::nullopt;
    }
    return candidates[random.GetInteger(0, candidates.size() - 1)];
}

} // namespace ns3::sidelink
