#ifndef SIDELINK_NET_DEVICE_H
#define SIDELINK_NET_DEVICE_H

#include "resource-selector.h"
#include "sidelink-channel.h"

#include <optional>

namespace ns3
{

/// A terminal that picks its own resources, as in NR sidelink mode 2 (TS 38.321 5.22).
class SidelinkNetDevice : public SlotNetDevice
{
  public:
    static TypeId GetTypeId();

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

    /// What the control message of the latest transmission reserves.
    const sidelink::Announcement& GetAnnouncement() const;
    bool IsSensing() const;
    void Sense(const sidelink::Resource& resource,
               const sidelink::Announcement& announcement,
               double rsrpDbm);

  private:
    /// A resource that is used once.
    struct Grant
    {
        sidelink::Resource resource;
        Mac48Address destination;
        Ptr<radio::TransportBlock> repeat; ///< Null until there is a block to send again
        EventId event;
    };

    struct PeriodicGrant
    {
        sidelink::Resource next;
        uint32_t blocksLeft;
        radio::Slot lastUsedIn;
        EventId event;
    };

    void NotifyOutcome(const radio::Transmission& transmission,
                       const radio::Reception& reception) override;
    void DoSwitchOff() override;
    SidelinkChannel& GetPool() const;

    /// Finds resources for the waiting bytes that have none yet.
    void Plan();
    void PlanOnce(Mac48Address destination, const radio::SduQueue& queue);
    void PlanPeriodic(uint32_t bytes);
    uint8_t GetSubchannelsFor(uint32_t bytes, uint8_t mcs) const;
    uint8_t GetMcsFor(radio::TrafficClass trafficClass) const;
    radio::Slot GetWindowSlots(radio::TrafficClass trafficClass) const;
    std::optional<sidelink::Resource> Select(radio::Slot firstSlot,
                                             radio::Slot lastSlot,
                                             uint8_t subchannels,
                                             radio::Slot periodSlots);
    /// The same draw when nothing is reserved, without a list of the candidates.
    std::optional<sidelink::Resource> SelectAny(radio::Slot firstSlot,
                                                radio::Slot lastSlot,
                                                uint8_t subchannels,
                                                uint8_t step);
    void Book(Grant grant);
    bool CanRepeat(const radio::TransportBlock& block) const;
    /// In the block's window, or in the first after it that has a free slot.
    std::optional<sidelink::Resource> BookRepeat(Ptr<radio::TransportBlock> block,
                                                 radio::Slot farthestSlots);
    uint32_t DrawBlockCount();

    void UseGrant();
    void UsePeriodicGrant();
    Ptr<radio::TransportBlock> FillBlock(Mac48Address destination, uint8_t subchannels);
    void Transmit(Ptr<radio::TransportBlock> block,
                  const sidelink::Resource& resource,
                  radio::Slot repeatAfterSlots);

    std::map<Mac48Address, radio::SduQueue> m_queues;
    std::map<radio::Slot, Grant> m_grants;
    std::optional<PeriodicGrant> m_periodic;
    Mac48Address m_lastServed;
    sidelink::ResourceSelector m_selector;
    sidelink::Announcement m_announcement;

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
};

} // namespace ns3

#endif
