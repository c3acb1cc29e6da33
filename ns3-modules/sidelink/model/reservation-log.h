#ifndef RESERVATION_LOG_H
#define RESERVATION_LOG_H

#include "ns3/sidelink-resource.h"

#include "ns3/radio-channel.h"
#include "ns3/slot-net-device.h"

#include <algorithm>
#include <bitset>
#include <optional>

namespace ns3::sidelink
{

/// One transmission of a past slot.
struct PastTransmission
{
    SlotNetDevice* sender;
    uint32_t senderPlace;
    Mac48Address address; ///< The radio may serve another vehicle by now
    double perPrbMw;      ///< As sent
    Resource resource;
    const double* emissionShares; ///< By subchannel
};

struct PastSlot : SimpleRefCount<PastSlot>
{
    std::vector<PastTransmission> transmissions;
    std::bitset<4096> senders; ///< By the last bits of their places

    // Of the senders, as of that revision of the channel's reaches.
    mutable radio::DiscIndex reaches;
    mutable std::optional<uint64_t> reachRevision;

    void Add(const PastTransmission& transmission);
    bool WasSending(const SlotNetDevice& radio) const;
};

/// One future resource that a control message named.
struct LoggedReservation
{
    Ptr<const PastSlot> madeIn;
    uint32_t place; ///< Among that slot's transmissions
    uint8_t priority;
    Resource reserved;
    radio::Slot periodSlots; ///< 0 for a block's next attempt

    // Of that transmission, since most are too weak to be worth a look at it.
    radio::Slot sentIn{GetTransmission().resource.slot};
    uint32_t senderPlace{GetTransmission().senderPlace};
    float perPrbMw{static_cast<float>(GetTransmission().perPrbMw)};

    // What the latest selection that asked has heard of it.
    mutable uint64_t sensedBy{0};
    mutable std::optional<double> rsrpDbm{};

    const PastTransmission& GetTransmission() const
    {
        return madeIn->transmissions[place];
    }
};

/// All that name one slot.
struct SlotReservations
{
    uint32_t subchannels{0}; ///< A bit for each that any of them takes
    radio::Slot shortestPeriodSlots{INT64_MAX};
    std::vector<LoggedReservation> reservations;
    radio::DiscIndex reaches; ///< Of their senders, now

    /// Whether any passes the test, of those that a radio with this reach may have heard.
    template <typename Test>
    bool AnyInReach(const radio::Disc& reach, Test test) const
    {
        return reaches.AnyOverlapping(reach, [&](size_t at) { return test(reservations[at]); });
    }
};

/**
 * The reservations of a whole pool that still lie ahead. Whether a terminal heard one is worked out
 * only when it selects, so a unicast does not cost a link to every neighbour.
 */
class ReservationLog
{
  public:
    void Add(const Ptr<const PastSlot>& madeIn,
             uint32_t place,
             const radio::Disc& reach,
             const Announcement& announcement);
    void ForgetBefore(radio::Slot slot);

    /// For when the senders have moved.
    void UpdateReaches(const std::function<radio::Disc(uint32_t place)>& reachOf);

    const SlotReservations& At(radio::Slot slot) const
    {
        return slot >= m_firstSlot && slot < m_endSlot ? m_ring[slot & (m_ring.size() - 1)]
                                                       : m_none;
    }

    /// None names this slot or a later one.
    radio::Slot GetEndSlot() const
    {
        return m_endSlot;
    }

    /// For LoggedReservation::sensedBy.
    uint64_t NumberSelection() const
    {
        return ++m_selections;
    }

  private:
    void Insert(const LoggedReservation& reservation, const radio::Disc& reach);

    std::vector<SlotReservations> m_ring{std::vector<SlotReservations>(256)}; ///< A power of two
    SlotReservations m_none;
    radio::Slot m_firstSlot{0};
    radio::Slot m_endSlot{0};
    mutable uint64_t m_selections{0};
};

} // namespace ns3::sidelink

#endif
