#ifndef GRANT_BOOK_H
#define GRANT_BOOK_H

#include "ns3/resource-selection.h"

#include "ns3/transmission.h"

#include <bitset>
#include <map>

namespace ns3::sidelink
{

/// A semi-persistent grant. It costs nothing until a packet claims one of its turns.
struct PeriodicGrant : SimpleRefCount<PeriodicGrant>
{
    /// Of its latest turn: the first attempt, and then the repeats.
    std::vector<Resource> resources;
    radio::Slot periodSlots{0};
    uint32_t blocksLeft{0};
    uint32_t roomBytes{0};
    Choice choice; ///< That began it

    radio::Slot GetTurnFrom(radio::Slot slot) const;
    void MoveTo(radio::Slot turn);
};

/// A resource that is used once.
struct Grant
{
    Resource resource;
    Mac48Address destination;
    Ptr<radio::TransportBlock> block{}; ///< Null if it is filled from the queue when its slot comes
    Ptr<PeriodicGrant> periodic{};      ///< Of which it is a turn
    uint8_t priority{radio::DATA_PRIORITY};
    bool isAnnounced{false};
    radio::Slot checkedIn{0}; ///< What was reserved before then has been taken into account
    EventId event{};
    std::optional<uint8_t> mcs{}; ///< These two if the selection has chosen them
    std::optional<double> powerDbm{};
};

/// The resources that one terminal holds. It can send once in a slot.
class GrantBook
{
  public:
    /// TS 38.321 5.22.1.3.1: so many HARQ processes may hold a grant for several blocks.
    static constexpr size_t MOST_PERIODIC = 4;

    bool IsFree(radio::Slot slot) const;

    /// The opposite, for this slot and the next ones at once.
    std::bitset<64> MapTakenFrom(radio::Slot firstSlot) const;

    /// The smallest that is large enough and has a free turn within these slots, or null.
    Ptr<PeriodicGrant> FindPeriodic(radio::Slot periodSlots,
                                    uint32_t bytes,
                                    radio::Slot firstSlot,
                                    radio::Slot lastSlot) const;

    /// Gives up those whose counter has ended, or that have let so many turns pass.
    void ReleasePeriodic(radio::Slot now, uint8_t mostUnusedTurns);

    std::map<radio::Slot, Grant> booked;
    std::vector<Ptr<PeriodicGrant>> periodic;
};

} // namespace ns3::sidelink

#endif
