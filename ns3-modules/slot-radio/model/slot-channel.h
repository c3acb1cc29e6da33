#ifndef SLOT_CHANNEL_H
#define SLOT_CHANNEL_H

#include "slot-net-device.h"

#include "ns3/channel.h"
#include "ns3/propagation-loss-model.h"

#include <unordered_map>

namespace ns3
{
namespace radio
{

/// On the ground.
struct Disc
{
    double xM{0};
    double yM{0};
    double radiusM{INFINITY};

    bool Overlaps(const Disc& other) const
    {
        const double reachM = radiusM + other.radiusM;
        return (xM - other.xM) * (xM - other.xM) + (yM - other.yM) * (yM - other.yM) <=
               reachM * reachM;
    }
};

} // namespace radio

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

    const Ptr<PropagationLossModel>& GetPropagationLossModel() const;

    /**
     * Promises that the loss model gives no signal between a radio and any other whose surroundings
     * do not overlap its own. The channel then does not ask it, so that a slot's work grows with
     * the neighbours and not with the city. Until this is called, a radio's cover the world.
     */
    void SetSurroundings(const SlotNetDevice& radio, const radio::Disc& surroundings);

    double GetRxPowerDbm(double txPowerDbm, SlotNetDevice& from, SlotNetDevice& to) const
    {
        return m_surroundings[from.m_place].Overlaps(m_surroundings[to.m_place])
                   ? m_loss->CalcRxPower(txPowerDbm, from.GetMobility(), to.GetMobility())
                   : radio::OUT_OF_RANGE_DBM;
    }

    /// Call at the start of a slot.
    void Transmit(const radio::Transmission& transmission);

  protected:
    void DoDispose() override;

    /// Calls visit(radio) for each other radio that is on and may hear this one, in a fixed order.
    template <typename Visitor>
    void ForEachNeighbour(const SlotNetDevice& sender, Visitor visit) const
    {
        const radio::Disc around = m_surroundings[sender.m_place];
        for (size_t place = 0; place < m_radios.size(); ++place)
        {
            if (around.Overlaps(m_surroundings[place]) && place != sender.m_place &&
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

    void Add(Ptr<SlotNetDevice> device);
    void Readdress(SlotNetDevice* device, Mac48Address old);
    std::vector<radio::Transmission> CutOff(const SlotNetDevice* sender);

    void EndSlot();
    void FindReceptions(const radio::Transmission& transmission);
    radio::Reception Decode(const radio::Transmission& transmission, SlotNetDevice& receiver);
    void Deliver(const radio::Transmission& transmission);

    Ptr<PropagationLossModel> m_loss;
    std::vector<Ptr<SlotNetDevice>> m_radios;
    std::vector<radio::Disc> m_surroundings; ///< Of each of the radios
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
