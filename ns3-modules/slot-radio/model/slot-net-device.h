#ifndef SLOT_NET_DEVICE_H
#define SLOT_NET_DEVICE_H

#include "slot-grid.h"
#include "transmission.h"

#include "ns3/radio-net-device.h"
#include "ns3/random-variable-stream.h"

#include <functional>

namespace ns3
{

class SlotChannel;

/// What sidelink and Uu radios share: the front end, and the way packets enter and leave.
class SlotNetDevice : public RadioNetDevice
{
  public:
    static TypeId GetTypeId();

    /// Gives the radio an address, adds it to the node and switches it on.
    void Install(Ptr<Node> node, Ptr<SlotChannel> channel);
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;

    void SwitchOff() final;
    void SwitchOn() final;
    int64_t AssignStreams(int64_t stream) final;

    bool HandsUpOwnCopy() const final
    {
        return true;
    }

    size_t GetPlace() const
    {
        return m_place;
    }

    double GetTxPowerDbm() const
    {
        return m_txPowerDbm;
    }

    double GetNoisePerPrbMw() const
    {
        return m_noisePerPrbMw;
    }

  protected:
    void DoDispose() override;

    SlotChannel& GetSlotChannel() const
    {
        return *m_channel;
    }

    /// Queues a packet, or drops it with the reason.
    bool Enqueue(radio::SduQueue& queue,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 Mac48Address destination);
    bool WithdrawFrom(radio::SduQueue& queue, uint64_t uid);
    void DropExpired(radio::SduQueue& queue);
    void Abandon(radio::SduQueue& queue, DropReason reason);
    void Abandon(const radio::TransportBlock& block, DropReason reason);

    bool HasAttemptsLeft(const radio::TransportBlock& block) const;

    /**
     * For a unicast block that HARQ has given up. Its control goes to `resend` a little later, as
     * in RLC's acknowledged mode (TS 38.322 5.3.2), and the rest is dropped.
     */
    void RecoverOrAbandon(const radio::TransportBlock& block,
                          radio::Outcome lastOutcome,
                          const std::function<void(const radio::Segment&)>& resend);
    void Abandon(radio::Sdu& sdu, DropReason reason);

    virtual void DoSwitchOff() = 0;
    virtual void DoSwitchOn();

    /// For the MAC's choices; decoding draws from a stream of its own.
    UniformRandomVariable& GetChoices() const;

  private:
    /// Into the processor's cache, without the members of a subclass.
    void Prefetch() const
    {
        for (size_t offset = 0; offset < sizeof(SlotNetDevice); offset += 64)
        {
            __builtin_prefetch(reinterpret_cast<const char*>(this) + offset);
        }
    }

    friend class SlotChannel;

    /// Tells the sender of a unicast block what became of it.
    virtual void NotifyOutcome(const radio::Transmission& transmission,
                               const radio::Reception& reception) = 0;

    /// After each attempt of a broadcast. Returns whether there will be another.
    virtual bool RepeatsBroadcast(const radio::Transmission& transmission, bool wasNacked);

    void SetNoiseFigureDb(double noiseFigureDb);
    double GetNoiseFigureDb() const;

    /// @return whether the segment completes its packet
    bool Receive(const radio::Segment& segment, double strengthDbm);

    Ptr<SlotChannel> m_channel;
    size_t m_place{0}; ///< Among the channel's radios
    Ptr<UniformRandomVariable> m_choices{CreateObject<UniformRandomVariable>()};
    Ptr<UniformRandomVariable> m_decoding{CreateObject<UniformRandomVariable>()};
    radio::Slot m_lastSentIn{-1};
    double m_txPowerDbm{};
    double m_noiseFigureDb{};
    double m_noisePerPrbMw{};
    uint32_t m_queueLimitBytes{};
    Time m_packetLifetime;
    uint8_t m_mostAttempts{};
    uint8_t m_mostRlcRetransmissions{};
    Time m_rlcDelay;
    uint32_t m_switchOffs{0}; ///< A radio may serve another vehicle by the time a timer ends
};

} // namespace ns3

#endif
