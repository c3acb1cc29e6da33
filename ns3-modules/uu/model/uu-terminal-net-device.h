#ifndef UU_TERMINAL_NET_DEVICE_H
#define UU_TERMINAL_NET_DEVICE_H

#include "cell-selector.h"
#include "uu-bearer.h"
#include "uu-channel.h"

#include "ns3/uu-radio.h"

namespace ns3
{

/// A terminal: it measures the cells, attaches and hands over, and sends when it is scheduled.
class UuTerminalNetDevice : public SlotNetDevice, public UuTerminal
{
  public:
    using CellChangeCallback = void (*)(Ptr<const NetDevice> cell);

    static TypeId GetTypeId();

    /// Whatever the destination, the packet goes to the serving base station.
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

    bool Withdraw(uint64_t uid) override
    {
        return WithdrawFrom(m_uplink.queue, uid);
    }

    /// Null when there is no coverage.
    UuBaseStationNetDevice* GetCell() const;

    RadioNetDevice* GetServingCell() const override;
    double GetCellStrengthDbm() const override;
    double GetFilteredCellStrengthDbm() const override;
    std::vector<double> ListFilteredStrengthsDbm() const override;
    void AttachAtOnce() override;

  private:
    friend class UuBaseStationNetDevice;

    /// For both directions: keeps a failed block for another attempt, and learns the interference.
    void NotifyOutcome(const radio::Transmission& transmission,
                       const radio::Reception& reception) override;
    void DoSwitchOn() override;
    void DoSwitchOff() override;

    double GetCarrierNoiseDbm() const;
    void MeasurePeriodically();
    void Measure();
    void MoveTo(UuBaseStationNetDevice* cell);
    void Flush(uu::Bearer& bearer, DropReason reason);
    void Resend(const radio::Segment& lost, bool uplink);
    uu::Bearer& GetBearer(bool uplink);

    /// What the cell has been told of it: the newest measurement that is ReportDelay old.
    double GetReportedPathGainDb();

    /// Open-loop power control with full compensation (TS 38.213 7.1.1).
    double GetUplinkPowerDbm(uint16_t prbs) const;

    uu::Bearer m_uplink;
    uu::Bearer m_downlink;
    UuBaseStationNetDevice* m_cell{nullptr};
    radio::Slot m_readyFrom{0};
    double m_pathGainDb{0}; ///< To the serving cell, at the latest measurement
    std::deque<std::pair<Time, double>>
        m_reports; ///< Of that cell: when each is known, and its gain
    uu::CellSelector m_selector;
    EventId m_measurement;

    Time m_measurementPeriod;
    Time m_reportDelay;
    Time m_filterHalfLife;
    double m_hysteresisDb{};
    Time m_timeToTrigger;
    double m_attachSnrDb{};
    double m_failureSnrDb{};
    Time m_failureTime;
    Time m_interruption;
    double m_targetRxPowerDbm{};
    TracedCallback<Ptr<const NetDevice>> m_cellChangeTrace;
};

} // namespace ns3

#endif
