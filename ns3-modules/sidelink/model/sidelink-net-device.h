#ifndef SIDELINK_NET_DEVICE_H
#define SIDELINK_NET_DEVICE_H

#include "grant-book.h"
#include "selection.h"
#include "sidelink-channel.h"

#include "ns3/pool-net-device.h"

#include <optional>

namespace ns3
{

/// A terminal that picks its own resources, as in NR sidelink mode 2 (TS 38.321 5.22).
class SidelinkNetDevice : public PoolNetDevice
{
  public:
    static TypeId GetTypeId();

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;
    bool Withdraw(uint64_t uid) override;

    bool NeedsLinks() const override
    {
        return true;
    }

    void Look(radio::Slot periodSlots,
              const std::function<void(sidelink::SensingView&)>& see) override;

    /// What the control message of the latest transmission reserves.
    const sidelink::Announcement& GetAnnouncement() const;

    /// Tells it of a reservation besides those that it hears, as another terminal might.
    void Sense(const sidelink::Resource& resource,
               const sidelink::Announcement& announcement,
               double rsrpDbm);

    /// Where it has feedback both to send and to hear, of one priority, the standard leaves it
    /// free.
    bool DrawWhetherToAnswer();

    /// At the feedback occasion of a block that was decoded. Silence counts as a NACK.
    void NotifyAck(const sidelink::Grant& used, bool isHeard);

  private:
    /// What a selection is for.
    struct Need
    {
        radio::Slot firstSlot;
        radio::Slot lastSlot;
        uint8_t subchannels;
        bool isAligned{false};
        radio::Slot periodSlots{0};
        uint32_t bytes{0}; ///< 0 for a block's next attempt
        uint8_t mcs{0};
        uint8_t priority{radio::DATA_PRIORITY};
        radio::Slot deadlineSlot{0};
    };

    void NotifyOutcome(const radio::Transmission& transmission,
                       const radio::Reception& reception) override;
    bool RepeatsBroadcast(const radio::Transmission& transmission, bool wasNacked) override;
    void DoSwitchOn() override;
    void DoSwitchOff() override;
    Time DoGetPermittedInterval(uint32_t bytes) override;
    SidelinkChannel& GetPool() const;

    /// Finds resources for the waiting bytes that have none yet.
    void Plan();
    void PlanOnce(Mac48Address destination, const radio::SduQueue& queue);
    /// Gives one packet a turn of a semi-persistent grant, if one can serve it in time.
    bool PlanPeriodic(radio::SduQueue& alone, Mac48Address destination, const TrafficTag& traffic);
    /// 0 for a packet that gets a dynamic grant.
    radio::Slot GetPeriodSlots(const TrafficTag& traffic) const;
    uint32_t DrawBlockCount(radio::Slot periodSlots);
    Need GetPeriodicNeed(uint32_t bytes,
                         Mac48Address destination,
                         radio::Slot periodSlots,
                         radio::Slot budgetSlots) const;
    uint8_t GetMcsFor(radio::TrafficClass trafficClass) const;
    radio::Slot GetWindowSlots(radio::TrafficClass trafficClass) const;
    /// T2 is at most the packet's delay budget.
    radio::Slot GetBudgetSlots(const radio::Sdu& sdu) const;

    // In sidelink-selection.cc.
    /// The RSRP in dBm, if it heard the reservation being made between these slots.
    std::optional<double> Recall(const sidelink::LoggedReservation& reservation,
                                 radio::Slot from,
                                 radio::Slot to);
    class View;
    View MakeView(const Need& need);
    Ptr<ResourceSelection> MakeStandardSelection() const override;
    std::optional<sidelink::Choice> Select(const Need& need);
    /// Re-evaluation and pre-emption, of a grant whose slot has come.
    bool MustGiveWay(const sidelink::Grant& grant);

    void SetSensing(bool senses)
    {
        m_sensing = senses;
        ForgetStandardSelection();
    }

    bool IsSensing() const
    {
        return m_sensing;
    }

    void Book(sidelink::Grant grant);

    // In sidelink-harq.cc.
    /// Another resource for the same use: in its window, or in the first after it with a free slot.
    std::optional<sidelink::Resource> BookAgain(const sidelink::Grant& used,
                                                radio::Slot firstSlot,
                                                radio::Slot lastSlot,
                                                bool isAnnounced);
    /// The next attempt, from that slot on, for this one's control message to announce.
    std::optional<sidelink::Resource> BookAnnounced(const sidelink::Grant& used,
                                                    radio::Slot firstSlot);
    bool BookRepeatOnFeedback();
    bool CanRepeat(const radio::TransportBlock& block) const;

    void UseGrant();
    Ptr<radio::TransportBlock> FillBlock(radio::SduQueue& queue,
                                         const sidelink::Grant& grant,
                                         bool lowersMcs);
    void Transmit(const sidelink::Grant& grant);

    std::map<Mac48Address, radio::SduQueue> m_queues; ///< For dynamic grants
    sidelink::GrantBook m_grants;
    sidelink::SensingMemory m_memory;
    sidelink::Grant m_latest; ///< That of the latest transmission
    sidelink::Announcement m_announcement;
    radio::Slot m_switchedOnIn{0};

    uint8_t m_mcs{};
    uint8_t m_controlMcs{};
    bool m_lowerMcsToFill{};
    bool m_alignResources{};
    Time m_controlWindow;
    Time m_dataWindow;
    uint8_t m_processingSlots{};
    bool m_sensing{};
    Time m_sensingWindow;
    double m_rsrpThresholdDbm{};
    double m_leastCandidateShare{};
    bool m_reserveRetransmission{};
    Time m_reservationInterval;
    double m_keepProbability{};
    bool m_semiPersistent{};
    uint8_t m_mostUnusedTurns{};
    Time m_broadcastWindow;
    bool m_fixedBroadcastFormat{};
    bool m_reevaluation{};
    bool m_preemption{};
    uint8_t m_blindRepeats{};
    double m_nackRangeM{};
};

} // namespace ns3

#endif
