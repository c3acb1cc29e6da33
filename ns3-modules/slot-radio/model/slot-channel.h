#ifndef SLOT_CHANNEL_H
#define SLOT_CHANNEL_H

#include "slot-net-device.h"

#include "ns3/radio-channel.h"

#include <unordered_map>

namespace ns3
{

/**
 * A carrier shared a slot at a time. It gathers a slot's transmissions and decides them together,
 * so their order cannot matter. A slot without transmissions costs nothing.
 */
class SlotChannel : public RadioChannel
{
  public:
    using FrameCallback = void (*)(const radio::Frame& frame);

    static TypeId GetTypeId();

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t index) const override;

    void SetPropagationLossModel(Ptr<PropagationLossModel> loss) final;

    /// The radio with this address if it is on, or null.
    SlotNetDevice* Find(Mac48Address address) const;

    void SetReach(const RadioNetDevice& radio, const radio::Disc& reach) final;

    /// For programs that know SetReach by this name.
    void SetSurroundings(const SlotNetDevice& radio, const radio::Disc& reach)
    {
        SetReach(radio, reach);
    }

    double GetRxPowerDbm(double txPowerDbm, SlotNetDevice& from, SlotNetDevice& to) const
    {
        return m_reaches[from.m_place].Overlaps(m_reaches[to.m_place])
                   ? m_loss->CalcRxPower(txPowerDbm, from.GetMobility(), to.GetMobility())
                   : radio::OUT_OF_RANGE_DBM;
    }

    /// For a loss model with fast fading: the same without it. A new loss model discards it.
    void SetLocalMeanLossModel(Ptr<PropagationLossModel> loss);

    /// What a radio measures over many reference signals, in which fast fading averages out.
    double GetLocalMeanPowerDbm(double txPowerDbm, SlotNetDevice& from, SlotNetDevice& to) const
    {
        return m_localMeanLoss
                   ? m_localMeanLoss->CalcRxPower(txPowerDbm, from.GetMobility(), to.GetMobility())
                   : GetRxPowerDbm(txPowerDbm, from, to);
    }

    /// Call at the start of a slot.
    void Transmit(const radio::Transmission& transmission);

  protected:
    void DoDispose() override;

    /// Calls visit(radio) for each other radio that is on and may hear this one, in a fixed order.
    template <typename Visitor>
    void ForEachNeighbour(const SlotNetDevice& sender, Visitor visit) const
    {
        const radio::Disc around = m_reaches[sender.m_place];
        for (size_t place = 0; place < m_radios.size(); ++place)
        {
            if (around.Overlaps(m_reaches[place]) && place != sender.m_place &&
                m_radios[place]->IsLinkUp())
            {
                visit(*m_radios[place]);
            }
        }
    }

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

    Ptr<PropagationLossModel> GetLossModel() const;
    void Add(Ptr<SlotNetDevice> device);
    void Readdress(SlotNetDevice* device, Mac48Address old);
    std::vector<radio::Transmission> CutOff(const SlotNetDevice* sender);

    void EndSlot();
    void FindReceptions(const radio::Transmission& transmission);
    radio::Reception Decode(const radio::Transmission& transmission, SlotNetDevice& receiver);
    void Deliver(const radio::Transmission& transmission);

    Ptr<PropagationLossModel> m_localMeanLoss;
    std::vector<Ptr<SlotNetDevice>> m_radios;
    std::vector<radio::Disc> m_reaches; ///< Of each of the radios
    std::unordered_map<uint64_t, SlotNetDevice*> m_byAddress;
    std::vector<radio::Transmission> m_onAir;
    EventId m_endOfSlot;
    double m_leastBroadcastSnrDb{};

    // Kept from one transmission to the next only for their memory.
    mutable std::vector<double> m_interference; ///< By resource block, over the noise
    std::vector<radio::Reception> m_receptions;
    std::vector<radio::Reception> m_fates;

    TracedCallback<const radio::Frame&> m_frameTrace;
};

} // namespace ns3

#endif
