#ifndef SIDELINK_CHANNEL_H
#define SIDELINK_CHANNEL_H

#include "feedback.h"
#include "reservation-log.h"

#include "ns3/mcs-table.h"
#include "ns3/pool-channel.h"

#include <map>
#include <optional>

namespace ns3
{

/// NR's pool, with its feedback channel and the log of its reservations.
class SidelinkChannel : public PoolChannel
{
  public:
    /// The MAC header of TS 38.321 6.2.4.
    static constexpr uint32_t HEADER_BYTES = 4;

    static TypeId GetTypeId();

    uint8_t GetHighestMcs() const override
    {
        return radio::HIGHEST_MCS;
    }

    uint32_t GetRoomBytes(uint8_t mcs, uint8_t subchannels) const final;

    /// Below 1 in a slot that gives symbols to feedback, unless blocks are sized for that.
    double GetElementShare(radio::Slot slot, const radio::TransportBlock& block) const;

    bool HasFeedback() const;

    /// The first slot in which a block can be sent again, once its feedback is in.
    radio::Slot GetFirstRepeatSlot(radio::Slot sentIn) const;

    /// For a unicast block of this slot. Its sender learns at the occasion whether it was taken.
    void AwaitFeedback(sidelink::Feedback feedback);

    /// Whether the receiver has decoded the control message, and so knows that an answer is due.
    bool IsNoticed(const radio::Reception& reception) const;

    const sidelink::ReservationLog& GetReservations();

    /// The RSRP in dBm, if the listener decoded the control message that made the reservation,
    /// which GetReservations has just given. It goes by the local means, as they are now.
    std::optional<double> Sense(const sidelink::LoggedReservation& reservation,
                                SlotNetDevice& listener) const;

  private:
    /// What GetRoomBytes has worked out, and from which attributes.
    struct Room
    {
        uint16_t prbs{0};
        bool leavesFeedback{false};
        uint32_t bytes{0};
    };

    void DoDispose() override;
    void BeginDecisions() override;
    radio::Slot GetFeedbackSlot(radio::Slot sentIn) const;
    void EndFeedback();
    const radio::DiscIndex& GetReachesOf(const sidelink::PastSlot& slot) const;

    uint8_t m_feedbackPeriodSlots{};
    mutable std::array<std::array<Room, radio::HIGHEST_MCS + 1>, MOST_SUBCHANNELS + 1> m_rooms{};
    Ptr<sidelink::PastSlot> m_slot; ///< In the order of GetOnAir
    sidelink::ReservationLog m_reservations;
    std::map<radio::Slot, std::vector<sidelink::Feedback>> m_feedback; ///< By occasion
    uint64_t m_loggedReachRevision{0};
};

} // namespace ns3

#endif
