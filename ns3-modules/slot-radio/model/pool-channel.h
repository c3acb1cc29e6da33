#ifndef POOL_CHANNEL_H
#define POOL_CHANNEL_H

#include "sidelink-resource.h"
#include "slot-channel.h"

#include <map>

namespace ns3
{

/// A sidelink carrier with one resource pool that holds every slot. A subclass has the attributes.
class PoolChannel : public SlotChannel
{
  public:
    static constexpr uint8_t MOST_SUBCHANNELS = 27;

    static TypeId GetTypeId();

    using SlotChannel::SlotChannel;

    uint8_t GetSubchannels() const
    {
        return m_subchannels;
    }

    uint16_t GetSubchannelPrbs() const
    {
        return m_subchannelPrbs;
    }

    uint16_t GetPrbs() const override
    {
        return m_subchannels * m_subchannelPrbs;
    }

    virtual uint8_t GetHighestMcs() const = 0;

    /// The room for packets in a transport block.
    virtual uint32_t GetRoomBytes(uint8_t mcs, uint8_t subchannels) const = 0;

    /// The fewest that hold so much, or all.
    uint8_t GetSubchannelsFor(uint32_t bytes, uint8_t mcs) const;

    /// The subchannels that the radio has found busy, summed over the slots in which it listened.
    uint64_t CountBusySubchannels(const SlotNetDevice& radio) const;

  protected:
    /// Where a transmission lies.
    struct Placed
    {
        sidelink::Resource resource;
        const double* emissionShares; ///< By subchannel
    };

    Quality Assess(const radio::Transmission& wanted, SlotNetDevice& receiver, double snr) override;
    void BeginDecisions() override;

    void SetControlSinrDb(double sinrDb);
    double GetControlSinrDb() const;

    std::vector<Placed> m_placed; ///< In the order of GetOnAir
    uint8_t m_subchannels{};
    uint16_t m_subchannelPrbs{};
    double m_controlSinrDb{};
    double m_controlSinr{};
    bool m_hasInBandEmission{};
    double m_emissionMarginDb{};
    double m_busyThresholdDbm{};

  private:
    void MeasureSubchannels();
    const double* GetEmissionShares(const sidelink::Resource& resource, uint8_t mcs);

    /// By the first subchannel, their number and the modulation.
    std::map<int, std::vector<double>> m_emissionShares;
    std::vector<SlotNetDevice*> m_reached; ///< Only for its memory
    std::vector<uint64_t> m_busyCounts;    ///< Of each of the radios
    std::vector<double> m_receivedMw;      ///< By radio and subchannel; the first is 0 if unreached
};

} // namespace ns3

#endif
