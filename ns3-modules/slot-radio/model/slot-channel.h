#ifndef SLOT_CHANNEL_H
#define SLOT_CHANNEL_H

#include "slot-net-device.h"

#include "ns3/channel.h"
#include "ns3/propagation-loss-model.h"

namespace ns3
{

/**
 * A carrier shared a slot at a time. It gathers a slot's transmissions and decides them together,
 * so their order cannot matter. A slot without transmissions costs nothing.
 */
class SlotChannel : public Channel
{
  public:
    using FrameCallback = void (*)(const radio::Frame& frame);

    static TypeId GetTypeId();

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t index) const override;

    void SetPropagationLossModel(Ptr<PropagationLossModel> loss);

    /// The radio with this address if it is on, or null.
    SlotNetDevice* Find(Mac48Address address) const;

    double GetRxPowerDbm(double txPowerDbm, SlotNetDevice& from, SlotNetDevice& to) const;

    /// Call at the start of a slot.
    void Transmit(const radio::Transmission& transmission);

  protected:
    void DoDispose() override;

    const std::vector<Ptr<SlotNetDevice>>& GetRadios() const;
    bool IsSending(const SlotNetDevice& device) const;

    /// The effective SINR, as a ratio, over the first resource blocks of a transmission.
    double GetSinr(const radio::Transmission& wanted,
                   SlotNetDevice& receiver,
                   double snr,
                   uint16_t prbs) const;

  private:
    friend class SlotNetDevice;

    /// Whether the receiver learns of the block at all, given its signal-to-noise ratio.
    virtual bool DecodesControl(const radio::Transmission& transmission,
                                SlotNetDevice& receiver,
                                double snr,
                                bool withInterference) const;

    /// Lets every radio overhear a transmission, whoever it is for.
    virtual void Overhear(const radio::Transmission& transmission);

    void Add(Ptr<SlotNetDevice> device);
    void Readdress(SlotNetDevice* device, Mac48Address old);
    std::vector<radio::Transmission> CutOff(const SlotNetDevice* sender);

    void EndSlot();
    std::vector<radio::Reception> FindReceptions(const radio::Transmission& transmission);
    radio::Reception Decode(const radio::Transmission& transmission, SlotNetDevice& receiver);
    void Deliver(const radio::Transmission& transmission,
                 const std::vector<radio::Reception>& receptions);

    Ptr<PropagationLossModel> m_loss;
    std::vector<Ptr<SlotNetDevice>> m_radios;
    std::map<Mac48Address, SlotNetDevice*> m_byAddress;
    std::vector<radio::Transmission> m_onAir;
    EventId m_endOfSlot;
    double m_leastBroadcastSnrDb{};
    mutable std::vector<double> m_interference; ///< Scratch: by resource block, over the noise
    TracedCallback<const radio::Frame&> m_frameTrace;
};

} // namespace ns3

#endif
