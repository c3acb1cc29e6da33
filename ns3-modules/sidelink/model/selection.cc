#include "selection.h"

#include <algorithm>

namespace ns3::sidelink
{
using radio::Slot;

namespace
{
uint32_t
MaskOf(const Resource& resource)
{
    return ((1U << resource.subchannels) - 1) << resource.firstSubchannel;
}
} // namespace

Selection::Selection(const ResourceSelector& selector,
                     ResourceSelector::Request request,
                     Sensor sensor)
    : m_selector(selector),
      m_request(std::move(request)),
      m_sensor(std::move(sensor))
{
}

void
Selection::Consider(const ReservationLog& log)
{
    const Slot period = m_request.ownPeriodSlots;
    const Slot windowSlots = m_request.lastSlot - m_request.now;
    m_hasRecurringClaim = period > 0 && period <= m_request.lastSlot - m_request.firstSlot;
    log.ForEach(m_request.now,
                period > 0 ? INT64_MAX : m_request.lastSlot,
                [&](const LoggedReservation& logged) {
                    const Slot ahead = logged.reserved.slot - m_request.firstSlot;
                    const Slot slot = m_request.firstSlot +
                                      (period > 0 && ahead >= period ? ahead % period : ahead);
                    const bool recurs = logged.periodSlots > 0 && logged.periodSlots < windowSlots;
                    if (recurs || (ahead >= 0 && slot <= m_request.lastSlot))
                    {
                        m_claims.push_back({slot, &logged});
                        m_hasRecurringClaim = m_hasRecurringClaim || recurs;
                    }
                });
    if (!std::ranges::is_sorted(m_claims, {}, &Claim::slot))
    {
        std::ranges::sort(m_claims, {}, &Claim::slot);
    }
}

std::optional<double>
Selection::Sense(Claim& claim) const
{
    if (!claim.isSensed)
    {
        claim.isSensed = true;
        claim.rsrpDbm = m_sensor(*claim.logged);
    }
    return claim.rsrpDbm;
}

bool
Selection::IsFree(const Resource& resource)
{
    return std::ranges::none_of(std::ranges::equal_range(m_claims, resource.slot, {}, &Claim::slot),
                                [&](Claim& claim) {
                                    return claim.logged->reserved.Overlaps(resource) &&
                                           Sense(claim) > m_request.rsrpThresholdDbm;
                                });
}

std::vector<Resource>
Selection::FindCandidates()
{
    std::vector<ResourceSelector::Reservation> sensed;
    for (Claim& claim : m_claims)
    {
        if (const std::optional<double> rsrpDbm = Sense(claim))
        {
            const LoggedReservation& logged = *claim.logged;
            const Resource& heard = logged.GetTransmission().resource;
            sensed.push_back({heard.slot,
                              logged.periodSlots > 0 ? heard : logged.reserved,
                              logged.periodSlots,
                              *rsrpDbm});
        }
    }
    return m_selector.FindCandidates(m_request, sensed);
}

std::optional<Resource>
Selection::DrawFree(UniformRandomVariable& random)
{
    struct Candidate
    {
        Resource resource;
        bool isClaimed;
    };

    const std::vector<bool> unheard = m_selector.MapUnheardSlots(m_request);
    const int starts =
        (m_request.poolSubchannels - m_request.subchannels) / m_request.subchannelStep + 1;
    std::vector<Candidate> candidates;
    candidates.reserve(unheard.size() * starts);
    double lacking = 0; // Free ones, for the threshold to stay where it is
    auto claim = m_claims.begin();
    for (Slot slot = m_request.firstSlot; slot <= m_request.lastSlot; ++slot)
    {
        uint32_t claimed = 0;
        for (; claim != m_claims.end() && claim->slot == slot; ++claim)
        {
            claimed |= MaskOf(claim->logged->reserved);
        }
        if (!m_request.isUsable(slot))
        {
            continue;
        }
        lacking += m_request.leastShare * starts;
        for (int start = 0; start < starts && !unheard[slot - m_request.firstSlot]; ++start)
        {
            const Resource resource{slot,
                                    static_cast<uint8_t>(start * m_request.subchannelStep),
                                    m_request.subchannels};
            candidates.push_back({resource, (claimed & MaskOf(resource)) != 0});
            lacking -= !candidates.back().isClaimed;
        }
    }

    // The first free one of a random order is equally likely to be any.
    std::optional<Resource> drawn;
    for (size_t next = 0; next < candidates.size() && (!drawn || lacking > 0); ++next)
    {
        if (!drawn)
        {
            std::swap(candidates[next], candidates[random.GetInteger(next, candidates.size() - 1)]);
        }
        const auto& [resource, isClaimed] = candidates[next];
        if (!isClaimed || IsFree(resource))
        {
            lacking -= isClaimed;
            drawn = drawn.value_or(resource);
        }
    }
    return lacking > 0 ? std::nullopt : drawn;
}

std::optional<Resource>
Selection::Draw(UniformRandomVariable& random)
{
    if (!m_hasRecurringClaim && m_selector.KnowsNoReservation())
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
