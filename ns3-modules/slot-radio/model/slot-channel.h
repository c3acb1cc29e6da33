#ifndef SLOT_CHANNEL_H
#define SLOT_CHANNEL_H

#include "slot-net-device.h"

#include "ns3/radio-channel.h"

#include <optional>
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

    explicit SlotChannel(const radio::Numerology& numerology = radio::NR_30_KHZ)
        : m_numerology(numerology)
    {
    }

    const radio::Numerology& GetNumerology() const
    {
        return m_numerology;
    }

    radio::Slot GetCurrentSlot() const
    {
        return m_numerology.SlotsIn(Simulator::Now());
    }

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t index) const override;

    void SetPropagationLossModel(Ptr<PropagationLossModel> loss) final;

    /// The radio with this address if it is on, or null.
    SlotNetDevice* Find(Mac48Address address) const;

    void SetReach(const RadioNetDevice& radio, const radio::Disc& reach) final;

    double GetRxPowerDbm(double txPowerDbm, SlotNetDevice& from, SlotNetDevice& to) const
    {
        return m_reaches[from.m_place].Overlaps(m_reaches[to.m_place])
                   ? m_loss->CalcRxPower(txPowerDbm, from.GetMobility(), to.GetMobility())
                   : radio::OUT_OF_RANGE_DBM;
    }

    void SetLocalMeanLossModel(Ptr<PropagationLossModel> loss,
                               std::function<uint64_t()> getRevision) final;

    /// What a radio measures over many reference signals, in which fast fading averages out.
    double GetLocalMeanPowerDbm(double txPowerDbm, SlotNetDevice& from, SlotNetDevice& to) const
    {
        return m_localMeanLoss
                   ? m_localMeanLoss->CalcRxPower(txPowerDbm, from.GetMobility(), to.GetMobility())
                   : GetRxPowerDbm(txPowerDbm, from, to);
    }

    /// By the radio's place.
    const radio::Disc& GetReach(size_t place) const
    {
        return m_reaches[place];
    }

    double GetImplementationLossDb() const
    {
        return m_implementationLossDb;
    }

    /// Call at the start of a slot.
    void Transmit(const radio::Transmission& transmission);

    /// The width of the carrier, for a frame's air time. 0 if it is not known.
    virtual uint16_t GetPrbs() const
    {
        return 0;
    }

  protected:
    void DoDispose() override;

    /// Calls visit(radio) for each other radio that is on and may hear this one, in a fixed order.
    template <typename Visitor>
    void ForEachNeighbour(const SlotNetDevice& sender, Visitor visit) const
    {
        const std::vector<SlotNetDevice*> neighbours = ListNeighbours(sender);
        for (size_t next = 0; next < neighbours.size(); ++next)
        {
            // In a large city the radios have left the cache, and a visit would wait for each.
            if (next + 2 * FETCHED_AHEAD < neighbours.size())
            {
                neighbours[next + 2 * FETCHED_AHEAD]->Prefetch();
                __builtin_prefetch(PeekPointer(neighbours[next + FETCHED_AHEAD]->GetMobility()), 1);
            }
            if (neighbours[next]->IsLinkUp())
            {
                visit(*neighbours[next]);
            }
        }
    }

    /// Calls visit(place in GetOnAir) for each transmission that the radio may hear, in order.
    template <typename Visitor>
    void ForEachOnAirInReach(const SlotNetDevice& receiver, Visitor visit) const
    {
        m_reachesOnAir.AnyOverlapping(m_reaches[receiver.m_place], [&](size_t place) {
            visit(place);
            return false;
        });
    }

    /// Call before GetLocalMeanGain, if the geometry may have changed.
    void RefreshLocalMeans();

    /// As a ratio, and 0 for no signal. Sensing asks for the same few links again and again.
    float GetLocalMeanGain(size_t senderPlace, SlotNetDevice& listener) const
    {
        std::vector<KnownGain>& row = m_knownGains[listener.m_place];
        const uint32_t tag = m_gainsAge << 16 | senderPlace;
        KnownGain& known = row[senderPlace & (row.size() - 1)];
        if (known.tag != tag || !m_getRevision)
        {
            known = {tag, FindLocalMeanGain(*m_radios[senderPlace], listener)};
        }
        return known.gain;
    }

    /// Changes whenever a reach does.
    uint64_t GetReachRevision() const
    {
        return m_reachRevision;
    }

    /// In the slot that is being decided.
    bool IsSending(const SlotNetDevice& device) const
    {
        return device.m_lastSentIn == m_decidedSlot;
    }

    /// How well a receiver gets one transmission among the slot's others.
    struct Quality
    {
        double sinr;               ///< Effective, as a ratio
        bool isNoticed{true};      ///< It learns of the block at all
        bool isNoticedAlone{true}; ///< It would without interference
    };

    struct Arrival
    {
        double rssDbm{NAN};
        double overNoise{0}; ///< In each of its resource blocks
    };

    /// The transmissions of the slot that is being decided.
    const std::vector<radio::Transmission>& GetOnAir() const
    {
        return m_onAir;
    }

    /// Of one of those. The loss model is asked once, however many receptions it bears on.
    Arrival GetArrival(const radio::Transmission& transmission, SlotNetDevice& receiver);

  private:
    friend class SlotNetDevice;

    static constexpr size_t FETCHED_AHEAD = 2;

    struct KnownGain
    {
        uint32_t tag{0};
        float gain{0};
    };

    float FindLocalMeanGain(SlotNetDevice& sender, SlotNetDevice& listener) const;
    std::vector<SlotNetDevice*> ListNeighbours(const SlotNetDevice& sender) const;

    virtual Quality Assess(const radio::Transmission& wanted, SlotNetDevice& receiver, double snr);

    /// For a radio with error curves of its own.
    virtual std::optional<double> FindErrorRate(const radio::TransportBlock& block,
                                                double sinrDb) const
    {
        return std::nullopt;
    }

    /// Before any of the slot's transmissions is decided.
    virtual void BeginDecisions();

    Ptr<PropagationLossModel> GetLossModel() const;
    void Add(Ptr<SlotNetDevice> device);
    void Readdress(SlotNetDevice* device, Mac48Address old);
    std::vector<radio::Transmission> CutOff(const SlotNetDevice* sender);

    void EndSlot();
    void FindReceptions(const radio::Transmission& transmission);
    radio::Reception Decode(const radio::Transmission& transmission,
                            SlotNetDevice& receiver,
                            const Arrival& arrival);
    void Deliver(const radio::Transmission& transmission, bool isLastAttempt);

    Ptr<PropagationLossModel> m_localMeanLoss;
    std::function<uint64_t()> m_getRevision;
    radio::Numerology m_numerology;
    std::optional<uint64_t> m_gainsRevision;
    uint32_t m_gainsAge{0};
    mutable std::vector<std::vector<KnownGain>>
        m_knownGains; ///< By listener, and sender's last bits
    std::vector<Ptr<SlotNetDevice>> m_radios;
    radio::DiscIndex m_reaches; ///< Of each of the radios
    std::unordered_map<uint64_t, SlotNetDevice*> m_byAddress;
    mutable std::vector<SlotNetDevice*> m_lastFound{1}; ///< By an address's last bits
    uint64_t m_reachRevision{0};
    std::vector<radio::Transmission> m_onAir;
    radio::DiscIndex m_reachesOnAir; ///< Of their senders
    EventId m_endOfSlot;
    double m_leastBroadcastSnrDb{};
    double m_implementationLossDb{};

    static constexpr uint32_t NONE = UINT32_MAX;

    /// A receiver's arrivals in one slot are a chain through m_arrivals.
    struct Row
    {
        radio::Slot slot{-1};
        uint32_t latest{NONE};
    };

    struct KnownArrival
    {
        Arrival arrival;
        const radio::Transmission* of;
        uint32_t earlier;
    };

    std::vector<Row> m_rows; ///< Of each of the radios
    std::vector<KnownArrival> m_arrivals;
    radio::Slot m_decidedSlot{-1};

    // Of the transmission that is being decided.
    double m_puncturing{1}; ///< The factor on its SINR
    bool m_isNacked{false};
    std::vector<double> m_interference; ///< By resource block, over the noise
    std::vector<radio::Reception> m_receptions;
    std::vector<radio::Reception> m_fates;

    TracedCallback<const radio::Frame&> m_frameTrace;
};

} // namespace ns3

#endif
