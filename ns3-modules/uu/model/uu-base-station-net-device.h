#ifndef UU_BASE_STATION_NET_DEVICE_H
#define UU_BASE_STATION_NET_DEVICE_H

#include "control-channel.h"
#include "link-adaptation.h"
#include "uu-terminal-net-device.h"

namespace ns3
{

/// One cell. It shares each slot's resource blocks among its terminals, proportionally fair.
class UuBaseStationNetDevice : public SlotNetDevice
{
  public:
    static TypeId GetTypeId();

    /// A packet for a group is sent to each terminal of the cell.
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

    /// For how long its uplink would have been full with all the resource blocks granted so far.
    Time GetUplinkBusyTime() const;

    /// The share of its uplink in use over the last seconds, which it might broadcast.
    double GetUplinkLoad();

  private:
    friend class UuTerminalNetDevice;

    struct Served
    {
        UuTerminalNetDevice* terminal;
        bool mayBeBusy; ///< So that a slot need not look into every terminal
    };

    /// The slot being filled.
    struct Plan
    {
        radio::Slot slot;
        bool uplink;
        uint8_t symbols;
        uint16_t usedPrbs{0};
        std::vector<std::pair<UuTerminalNetDevice*, radio::Transmission>> transmissions{};

        bool Serves(const UuTerminalNetDevice* terminal) const;
    };

    void NotifyOutcome(const radio::Transmission& transmission,
                       const radio::Reception& reception) override;
    void DoSwitchOn() override;
    void DoSwitchOff() override;
    UuChannel& GetCarrier() const;

    void Admit(UuTerminalNetDevice* terminal);
    void Release(UuTerminalNetDevice* terminal);

    /// Makes sure that the next slot is looked at; an idle cell sleeps.
    void Wake();
    /// The same for a terminal that is about to have something to send or get.
    void WakeFor(const UuTerminalNetDevice* terminal);
    void RunSlot();
    void PlanRepeats(Plan& plan);
    void PlanNewBlocks(Plan& plan);
    /// False if the control channel has no room for one more.
    bool TakeGrant(const Plan& plan, UuTerminalNetDevice& terminal);
    void AddToPlan(Plan& plan,
                   UuTerminalNetDevice& terminal,
                   Ptr<radio::TransportBlock> block,
                   double elementShare);
    uu::LinkBudget GetBudget(UuTerminalNetDevice& terminal, bool uplink) const;

    /// Brings the scheduler's view of the queues up to date, as far as the terminals could tell it.
    void LearnOfQueues(const Plan& plan);

    std::vector<Served> m_terminals;
    std::vector<UuTerminalNetDevice*> m_busy; ///< In this slot: those with anything to send or get
    EventId m_nextSlot;
    uu::ControlChannel m_control;
    uint64_t m_uplinkPrbsUsed{0};
    double m_uplinkLoad{0};
    Time m_loadFoundAt;
    Time m_busyTimeThen;
    uint8_t m_controlElements{};
    uint32_t m_requestGrantBytes{};
    double m_marginDb{};
    uint8_t m_controlMcs{};
    Time m_fairnessWindow;
};

} // namespace ns3

#endif
