#ifndef LTE_V2X_CHANNEL_H
#define LTE_V2X_CHANNEL_H

#include "ns3/pool-channel.h"

namespace ns3
{

/// A pool of Release 14, with each control message beside its data. Its slot is the subframe.
class LteV2xChannel : public PoolChannel
{
  public:
    static constexpr uint8_t HIGHEST_MCS = 20;

    static TypeId GetTypeId();

    LteV2xChannel();

    uint8_t GetHighestMcs() const override
    {
        return HIGHEST_MCS;
    }

    uint32_t GetRoomBytes(uint8_t mcs, uint8_t subchannels) const override;

    /// Gives the block its MCS, and the error curve of NR's row that is next below in efficiency.
    void SetFormat(radio::TransportBlock& block, uint8_t mcs, uint8_t subchannels) const;

    /// That row's efficiency over the block's, by which the curve is moved.
    double GetElementShare(const radio::TransportBlock& block) const;

    /// That of a control message, on one subchannel.
    double GetSensitivityDbm(double noiseFigureDb) const;

  private:
    void BeginDecisions() override;
    Quality Assess(const radio::Transmission& wanted, SlotNetDevice& receiver, double snr) override;
    std::optional<double> FindErrorRate(const radio::TransportBlock& block,
                                        double sinrDb) const override;

    uint32_t GetBlockBits(uint8_t mcs, uint8_t subchannels) const;
    uint16_t GetDataPrbs(uint8_t subchannels) const;
    double GetBitsPerElement(uint8_t mcs, uint8_t subchannels) const;

    double m_sensitivityDbm{};
    bool m_hasFadingErrors{};
};

} // namespace ns3

#endif
