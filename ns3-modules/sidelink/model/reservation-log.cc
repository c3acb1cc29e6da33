#include "reservation-log.h"

namespace ns3::sidelink
{

void
ReservationLog::Add(const Ptr<const PastSlot>& madeIn,
                    size_t place,
                    const Announcement& announcement)
{
    if (announcement.repeatAfterSlots > 0)
    {
        Resource next = madeIn->transmissions[place].resource;
        next.slot += announcement.repeatAfterSlots;
        m_bySlot[next.slot].push_back(
            {madeIn, place, next, announcement.repeatAfterSlots, announcement.priority});
    }
    if (const Resource& next = announcement.retransmission; next.subchannels > 0)
    {
        m_bySlot[next.slot].push_back({madeIn, place, next, 0, announcement.priority});
    }
}

void
ReservationLog::ForgetBefore(radio::Slot slot)
{
    m_bySlot.erase(m_bySlot.begin(), m_bySlot.lower_bound(slot));
}

} // namespace ns3::sidelink
