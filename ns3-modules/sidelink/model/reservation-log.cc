#include "reservation-log.h"

#include <bit>

namespace ns3::sidelink
{
using radio::Slot;

void
PastSlot::Add(const PastTransmission& transmission)
{
    transmissions.push_back(transmission);
    senders[transmission.senderPlace % senders.size()] = true;
}

bool
PastSlot::WasSending(const SlotNetDevice& radio) const
{
    return senders[radio.GetPlace() % senders.size()] &&
           std::ranges::find(transmissions, &radio, &PastTransmission::sender) !=
               transmissions.end();
}

void
ReservationLog::Add(const Ptr<const PastSlot>& madeIn,
                    uint32_t place,
                    const radio::Disc& reach,
                    const Announcement& announcement)
{
    if (announcement.repeatAfterSlots > 0)
    {
        Resource next = madeIn->transmissions[place].resource;
        next.slot += announcement.repeatAfterSlots;
        Insert({madeIn, place, announcement.priority, next, announcement.repeatAfterSlots}, reach);
    }
    if (const Resource& next = announcement.retransmission; next.subchannels > 0)
    {
        Insert({madeIn, place, announcement.priority, next, 0}, reach);
    }
}

void
ReservationLog::Insert(const LoggedReservation& reservation, const radio::Disc& reach)
{
    const Slot slot = reservation.reserved.slot;
    if (const size_t needed = slot - m_firstSlot + 1; needed > m_ring.size())
    {
        std::vector<SlotReservations> wider(std::bit_ceil(needed));
        for (Slot kept = m_firstSlot; kept < m_endSlot; ++kept)
        {
            wider[kept & (wider.size() - 1)] = std::move(m_ring[kept & (m_ring.size() - 1)]);
        }
        m_ring = std::move(wider);
    }
    m_endSlot = std::max(m_endSlot, slot + 1);
    SlotReservations& all = m_ring[slot & (m_ring.size() - 1)];
    all.subchannels |= reservation.reserved.GetMask();
    if (reservation.periodSlots > 0)
    {
        all.shortestPeriodSlots = std::min(all.shortestPeriodSlots, reservation.periodSlots);
    }
    all.reservations.push_back(reservation);
    all.reaches.Add(reach);
}

void
ReservationLog::ForgetBefore(Slot slot)
{
    for (; m_firstSlot < std::min(slot, m_endSlot); ++m_firstSlot)
    {
        // Its memory serves a later slot.
        SlotReservations& past = m_ring[m_firstSlot & (m_ring.size() - 1)];
        past.subchannels = 0;
        past.shortestPeriodSlots = m_none.shortestPeriodSlots;
        past.reservations.clear();
        past.reaches.Clear();
    }
    m_firstSlot = std::max(m_firstSlot, slot);
}

void
ReservationLog::UpdateReaches(const std::function<radio::Disc(uint32_t)>& reachOf)
{
    for (Slot slot = m_firstSlot; slot < m_endSlot; ++slot)
    {
        SlotReservations& all = m_ring[slot & (m_ring.size() - 1)];
        for (size_t at = 0; at < all.reservations.size(); ++at)
        {
            all.reaches.Set(at, reachOf(all.reservations[at].senderPlace));
        }
    }
}

} // namespace ns3::sidelink
