#include "grant-book.h"

#include <algorithm>

namespace ns3::sidelink
{
using radio::Slot;

Slot
PeriodicGrant::GetTurnFrom(Slot slot) const
{
    const Slot latest = resources.front().slot;
    return latest +
           std::max<Slot>(1, (slot - latest + periodSlots - 1) / periodSlots) * periodSlots;
}

void
PeriodicGrant::MoveTo(Slot turn)
{
    const Slot laterBy = turn - resources.front().slot;
    for (Resource& resource : resources)
    {
        resource.slot += laterBy;
    }
}

bool
GrantBook::IsFree(Slot slot) const
{
    for (const Ptr<PeriodicGrant>& grant : periodic)
    {
        for (const Resource& resource : grant->resources)
        {
            if ((slot - resource.slot) % grant->periodSlots == 0)
            {
                return false;
            }
        }
    }
    return !booked.contains(slot);
}

std::bitset<64>
GrantBook::MapTakenFrom(Slot firstSlot) const
{
    std::bitset<64> taken;
    const auto slots = static_cast<Slot>(taken.size());
    for (const Ptr<PeriodicGrant>& grant : periodic)
    {
        for (const Resource& resource : grant->resources)
        {
            const Slot period = grant->periodSlots;
            const Slot rest = (resource.slot - firstSlot) % period;
            for (Slot ahead = rest < 0 ? rest + period : rest; ahead < slots; ahead += period)
            {
                taken[ahead] = true;
            }
        }
    }
    for (const auto& [slot, grant] : booked)
    {
        if (slot >= firstSlot && slot < firstSlot + slots)
        {
            taken[slot - firstSlot] = true;
        }
    }
    return taken;
}

Ptr<PeriodicGrant>
GrantBook::FindPeriodic(Slot periodSlots, uint32_t bytes, Slot firstSlot, Slot lastSlot) const
{
    Ptr<PeriodicGrant> best;
    for (const Ptr<PeriodicGrant>& grant : periodic)
    {
        const Slot turn = grant->GetTurnFrom(firstSlot);
        if (grant->periodSlots == periodSlots && grant->roomBytes >= bytes && turn <= lastSlot &&
            !booked.contains(turn) && (!best || grant->roomBytes < best->roomBytes))
        {
            best = grant;
        }
    }
    return best;
}

void
GrantBook::ReleasePeriodic(Slot now, uint8_t mostUnusedTurns)
{
    std::erase_if(periodic, [&](const Ptr<PeriodicGrant>& grant) {
        return grant->blocksLeft == 0 ||
               now >= grant->resources.front().slot + mostUnusedTurns * grant->periodSlots;
    });
}

} // namespace ns3::sidelink
