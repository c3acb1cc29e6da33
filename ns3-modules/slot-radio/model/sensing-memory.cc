#include "sensing-memory.h"

#include <algorithm>

namespace ns3::sidelink
{
using radio::Slot;

namespace
{
constexpr double THRESHOLD_STEP_DB = 3;
constexpr double UNRESERVED_DBM = -INFINITY;

/// Calls act(place in the window) for each candidate slot whose use would meet the given slot.
template <typename Action>
void
ForEachClash(const SensingMemory::Request& request, Slot slot, Action act)
{
    for (; slot >= request.firstSlot; slot -= request.ownPeriodSlots)
    {
        if (slot <= request.lastSlot)
        {
            act(slot - request.firstSlot);
        }
        if (request.ownPeriodSlots == 0)
        {
            return;
        }
    }
}

/// The same for the next Q periods of a reservation made in the given slot.
template <typename Action>
void
ForEachRepeat(const SensingMemory::Request& request, Slot madeIn, Slot periodSlots, Action act)
{
    const Slot windowSlots = request.lastSlot - request.now;
    const bool recent = request.now - madeIn <= periodSlots;
    const Slot repeats = recent ? (windowSlots + periodSlots - 1) / periodSlots : 1;
    for (Slot repeat = 1; repeat <= repeats; ++repeat)
    {
        ForEachClash(request, madeIn + repeat * periodSlots, act);
    }
}
} // namespace

void
SensingMemory::NoteHeard(const Resource& resource, const Announcement& announcement, double rsrpDbm)
{
    if (announcement.repeatAfterSlots > 0)
    {
        m_periodic.push_back({resource.slot, resource, announcement.repeatAfterSlots, rsrpDbm});
    }
    if (announcement.retransmission.subchannels > 0)
    {
        while (!m_retransmissions.empty() &&
               m_retransmissions.front().resource.slot <= resource.slot)
        {
            m_retransmissions.pop_front();
        }
        m_retransmissions.push_back({resource.slot, announcement.retransmission, 0, rsrpDbm});
    }
}

void
SensingMemory::NoteDeaf(Slot slot)
{
    m_deafSlots.push_back(slot);
}

void
SensingMemory::ForgetBefore(Slot slot)
{
    for (auto* reservations : {&m_periodic, &m_retransmissions})
    {
        while (!reservations->empty() && reservations->front().heardIn < slot)
        {
            reservations->pop_front();
        }
    }
    while (!m_deafSlots.empty() && m_deafSlots.front() < slot)
    {
        m_deafSlots.pop_front();
    }
}

std::vector<double>
SensingMemory::MapReservations(const Request& request, std::span<const Reservation> sensed) const
{
    const size_t slots = request.lastSlot - request.firstSlot + 1;
    std::vector<double> strongestDbm(slots * request.poolSubchannels, UNRESERVED_DBM);
    const auto add = [&](const Reservation& heard) {
        const auto mark = [&](Slot place) {
            const size_t first = place * request.poolSubchannels + heard.resource.firstSubchannel;
            for (size_t i = first; i < first + heard.resource.subchannels; ++i)
            {
                strongestDbm[i] = std::max(strongestDbm[i], heard.rsrpDbm);
            }
        };
        if (heard.heardIn >= request.now)
        {
            return; // Decoding takes a slot
        }
        if (heard.periodSlots > 0)
        {
            ForEachRepeat(request, heard.heardIn, heard.periodSlots, mark);
        }
        else
        {
            ForEachClash(request, heard.resource.slot, mark);
        }
    };
    std::ranges::for_each(m_periodic, add);
    std::ranges::for_each(m_retransmissions, add);
    std::ranges::for_each(sensed, add);
    return strongestDbm;
}

std::vector<bool>
SensingMemory::MapUnheardSlots(const Request& request) const
{
    std::vector<bool> unheard(request.lastSlot - request.firstSlot + 1);
    if (request.poolPeriodSlots > 0)
    {
        for (const Slot deaf : m_deafSlots)
        {
            ForEachRepeat(request, deaf, request.poolPeriodSlots, [&](Slot place) {
                unheard[place] = true;
            });
        }
    }
    return unheard;
}

std::vector<Resource>
SensingMemory::FindCandidates(const Request& request, std::span<const Reservation> sensed) const
{
    struct Candidate
    {
        Resource resource;
        double reservedAtDbm;
        bool unheard;
    };

    const std::vector<double> strongestDbm = MapReservations(request, sensed);
    const std::vector<bool> unheard = MapUnheardSlots(request);
    std::vector<Candidate> candidates;
    for (Slot slot = request.firstSlot; slot <= request.lastSlot; ++slot)
    {
        if (!request.isUsable(slot))
        {
            continue;
        }
        const Slot place = slot - request.firstSlot;
        for (uint8_t first = 0; first + request.subchannels <= request.poolSubchannels;
             first += request.subchannelStep)
        {
            const auto from = strongestDbm.begin() + place * request.poolSubchannels + first;
            candidates.push_back({{slot, first, request.subchannels},
                                  *std::max_element(from, from + request.subchannels),
                                  unheard[place]});
        }
    }

    const double needed = request.leastShare * candidates.size();
    if (std::ranges::count(candidates, false, &Candidate::unheard) >= needed)
    {
        std::erase_if(candidates, [](const Candidate& candidate) { return candidate.unheard; });
    }
    std::vector<Resource> survivors;
    for (double thresholdDbm = request.rsrpThresholdDbm; survivors.size() < needed;
         thresholdDbm += THRESHOLD_STEP_DB)
    {
        survivors.clear();
        for (const Candidate& candidate : candidates)
        {
            if (candidate.reservedAtDbm <= thresholdDbm)
            {
                survivors.push_back(candidate.resource);
            }
        }
    }
    return survivors;
}

} // namespace ns3::sidelink
