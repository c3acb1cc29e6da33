#ifndef RESERVATION_LOG_H
#define RESERVATION_LOG_H

#include "sidelink-resource.h"

#include "ns3/slot-net-device.h"

#include <map>

namespace ns3::sidelink
{

/// One transmission of a past slot.
struct PastTransmission
{
    SlotNetDevice* sender;
    Mac48Address address; ///< The radio may serve another vehicle by now
    double powerDbm;
    Resource resource;
    const double* emissionShares; ///< By subchannel
};

struct PastSlot : SimpleRefCount<PastSlot>
{
    std::vector<PastTransmission> transmissions;
};

/// One future resource that a control message named.
struct LoggedReservation
{
    Ptr<const PastSlot> madeIn;
    size_t place; ///< Among that slot's transmissions
    Resource reserved;
    radio::Slot periodSlots; ///< 0 for a block's next attempt
    uint8_t priority;

    const PastTransmission& GetTransmission() const
    {
        return madeIn->transmissions[place];
    }
};

/**
 * The reservations of a whole pool that still lie ahead. Whether a terminal heard one is worked out
 * only when it selects, so a unicast does not cost a link to every neighbour.
 */
class ReservationLog
{
  public:
    void Add(const Ptr<const PastSlot>& madeIn, size_t place, const Announcement& announcement);
    void ForgetBefore(radio::Slot slot);

    /// Calls visit(reservation) for each that names one of these slots.
    template <typename Visitor>
    void ForEach(radio::Slot firstSlot, radio::Slot lastSlot, Visitor visit) const
    {
        for (auto entry = m_bySlot.lower_bound(firstSlot);
             entry != m_bySlot.end() && entry->first <= lastSlot;
             ++entry)
        {
            for (const LoggedReservation& reservation : entry->second)
            {
                visit(reservation);
            }
        }
    }

  private:
    std::map<radio::Slot, std::vector<LoggedReservation>> m_bySlot;
};

} // namespace ns3::sidelink

#endif
