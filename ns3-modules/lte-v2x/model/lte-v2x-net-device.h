#ifndef LTE_V2X_NET_DEVICE_H
#define LTE_V2X_NET_DEVICE_H

#include "lte-v2x-channel.h"

#include "ns3/pool-net-device.h"

namespace ns3
{

/// A terminal that picks its own resources in LTE's mode 4 (TS 36.321 5.14.1). It has no feedback.
class LteV2xNetDevice : public PoolNetDevice
{
  public:
    static TypeId GetTypeId();

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;
    bool Withdraw(uint64_t uid) override;
    void Look(radio::Slot periodSlots,
              const std::function<void(sidelink::SensingView&)>& see) override;

    /// What the control message of the latest transmission reserves.
    const sidelink::Announcement& GetAnnouncement() const;

    /// For a control message that it has decoded.
    void Sense(const sidelink::Resource& resource,
               const sidelink::Announcement& announcement,
               double rsrpDbm);

  private:
    /// The resources of one block, which a periodic flow keeps from turn to turn.
    struct Grant
    {
        sidelink::Choice choice;
        std::optional<sidelink::Resource> repeat{};
        radio::Slot periodSlots{0};
        uint32_t blocksLeft{1};

        bool Takes(radio::Slot slot) const;
    };

    /// One transmission that lies ahead.
    struct Booking
    {
        Ptr<radio::TransportBlock> block;
        sidelink::Resource resource;
        double powerDbm;
        sidelink::Announcement announcement;
        EventId event;
    };

    void DoSwitchOff() override;
    Time DoGetPermittedInterval(uint32_t bytes) override;
    Ptr<ResourceSelection> MakeStandardSelection() const override;
    void NotifyOutcome(const radio::Transmission& transmission,
                       const radio::Reception& reception) override;
    bool RepeatsBroadcast(const radio::Transmission& transmission, bool wasNacked) override;
    LteV2xChannel& GetPool() const;

    /// Makes blocks of what waits, for as long as there are processes for them.
    void Plan();
    std::optional<Grant> FindGrant(const radio::Sdu& sdu);
    std::optional<Grant> SelectGrant(sidelink::Need need);
    sidelink::Need MakeNeed(uint32_t bytes, radio::Slot periodSlots, radio::Slot budgetSlots) const;
    radio::Slot GetPeriodSlots(const radio::Sdu& sdu) const;
    uint32_t DrawBlockCount(radio::Slot periodSlots) const;
    bool IsFree(radio::Slot slot) const;
    void Book(Booking booking);
    void Transmit();

    radio::SduQueue m_queue;
    std::vector<Grant> m_periodic;
    std::map<radio::Slot, Booking> m_booked;
    sidelink::SensingMemory m_memory;
    sidelink::Announcement m_announcement;

    uint8_t m_mcs{};
    uint8_t m_blindRepeats{};
    Time m_dataWindow;
    Time m_reservationInterval;
    double m_rsrpThresholdDbm{};
    double m_keepProbability{};
};

} // namespace ns3

#endif
