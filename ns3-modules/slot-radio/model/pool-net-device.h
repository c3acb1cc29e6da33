#ifndef POOL_NET_DEVICE_H
#define POOL_NET_DEVICE_H

#include "pool-channel.h"
#include "resource-selection.h"
#include "rssi-history.h"

namespace ns3
{

/// A sidelink terminal of NR or LTE, as far as it measures its pool and has resources selected.
class PoolNetDevice : public SlotNetDevice
{
  public:
    static TypeId GetTypeId();

    PoolChannel& GetPool() const
    {
        return static_cast<PoolChannel&>(GetSlotChannel());
    }

    /// TS 38.215 5.1.27, in subchannels of the slots in which it listened.
    radio::ChannelLoad GetChannelLoad() override;

    /// Over the last 100 ms or more.
    double GetBusyRatio();
    double GetSubchannelNoiseMw() const;

    /// Of the last second, up to the slot before this one. It aborts unless the selection
    /// ReadsRssi.
    const sidelink::RssiHistory& GetRssiHistory();
    std::optional<sidelink::Resource> GetLatestPeriodic() const;

    ResourceSelection& GetSelection();

    /// That of its radio's standard, for another selection to fall back on.
    ResourceSelection& GetStandardSelection();

    /// Shows what it would see if its latest periodic broadcast came now, with this period.
    virtual void Look(radio::Slot periodSlots,
                      const std::function<void(sidelink::SensingView&)>& see) = 0;

    /// Why it cannot use the choice, or nothing.
    std::string FindFault(const sidelink::Need& need, const sidelink::Choice& choice) const;

    using SlotNetDevice::GetChoices;

  protected:
    void DoDispose() override;
    void DoSwitchOn() override;
    void DoSwitchOff() override;

    /// After a change to what MakeStandardSelection goes by.
    void ForgetStandardSelection()
    {
        m_standard = nullptr;
    }

    /// Of the latest periodic block, for Look.
    uint32_t GetLatestBytes() const
    {
        return m_latestBytes;
    }

    /// Asks the selection.
    std::optional<sidelink::Choice> Choose(sidelink::SensingView& view);

    /// Call for each transmission.
    void NoteSending(radio::Slot slot);

    /// The least reservation interval in which such blocks stay within the limit on occupancy.
    Time GetIntervalFor(uint32_t bytes, uint8_t mcs, int attempts);

  private:
    friend class PoolChannel;

    virtual Ptr<ResourceSelection> MakeStandardSelection() const = 0;

    /// With the noise.
    void NotePowers(radio::Slot slot, std::span<const double> powersMw);

    std::string m_selectionType;
    Ptr<ResourceSelection> m_selection;
    Ptr<ResourceSelection> m_standard;
    sidelink::RssiHistory m_history;
    std::optional<sidelink::Resource> m_latestPeriodic;
    uint32_t m_latestBytes{1};
    radio::Slot m_slotsSent{0};
    radio::ChannelLoad m_loadAtLastLook;
    radio::Slot m_lastLookIn{0};
    double m_busyRatio{0};
};

} // namespace ns3

#endif
