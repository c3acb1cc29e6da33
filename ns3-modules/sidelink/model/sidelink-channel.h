#ifndef SIDELINK_CHANNEL_H
#define SIDELINK_CHANNEL_H

#include "sidelink-resource.h"

#include "ns3/slot-channel.h"

namespace ns3
{

/// A sidelink carrier with one resource pool that holds every slot.
class SidelinkChannel : public SlotChannel
{
  public:
    /// The MAC header of TS 38.321 6.2.4.
    static constexpr uint32_t HEADER_BYTES = 4;

    static TypeId GetTypeId();

    uint8_t GetSubchannels() const;
    uint16_t GetSubchannelPrbs() const;

    /// The room for packets in a transport block.
    uint32_t GetRoomBytes(uint8_t mcs, uint8_t subchannels) const;

    /// Below 1 in a slot that gives symbols to feedback, unless blocks are sized for that.
    double GetElementShare(radio::Slot slot, const radio::TransportBlock& block) const;

    bool HasFeedback() const;

    /// The first slot in which a block can be sent again, once its feedback is in.
    radio::Slot GetFirstRepeatSlot(radio::Slot sentIn) const;

  private:
    bool DecodesControl(const radio::Transmission& transmission,
                        SlotNetDevice& receiver,
                        double snr,
                        bool withInterference) const override;
    void Overhear(const radio::Transmission& transmission) override;

    void SetControlSinrDb(double sinrDb);
    double GetControlSinrDb() const;

    uint8_t m_subchannels{};
    uint16_t m_subchannelPrbs{};
    uint8_t m_feedbackPeriodSlots{};
    double m_controlSinrDb{};
    double m_controlSinr{};
};

} // namespace ns3

#endif
