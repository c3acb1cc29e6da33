#ifndef ITS_G5_NET_DEVICE_H
#define ITS_G5_NET_DEVICE_H

#include "adaptive-dcc.h"
#include "channel-access.h"
#include "medium-monitor.h"

#include "ns3/event-id.h"
#include "ns3/radio-net-device.h"
#include "ns3/random-variable-stream.h"

#include <deque>

namespace ns3
{

class ItsG5NetDevice;

namespace itsg5
{
/// A packet on its way over one hop.
struct Msdu : SimpleRefCount<Msdu>
{
    Ptr<const Packet> packet;
    uint16_t protocol{0};
    Mac48Address destination;
    Time expiresAt;
    bool needsListener{false};
    uint8_t attempts{0};
    bool isDelivered{false};
    bool isAcknowledged{false};
    bool isAbandoned{false};
};

/// What is on the air.
struct Frame
{
    uint64_t number;
    ItsG5NetDevice* sender;
    ItsG5NetDevice* addressee; ///< Null for a broadcast, and for a station that has gone
    Ptr<Msdu> msdu;
    bool isAck; ///< Of that packet
    uint32_t bytes;
    double dataRateMbps;
    int64_t startNs;
    int64_t endNs;
};
} // namespace itsg5

class ItsG5Channel;

/// A station of IEEE 802.11p, outside a BSS and in 10 MHz.
class ItsG5NetDevice : public RadioNetDevice
{
  public:
    static TypeId GetTypeId();

    /// Gives the radio an address, adds it to the node and switches it on.
    void Install(Ptr<Node> node, Ptr<ItsG5Channel> channel, double txPowerDbm);

    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;
    bool Withdraw(uint64_t uid) override;
    void SwitchOff() override;
    void SwitchOn() override;
    int64_t AssignStreams(int64_t stream) override;

    /// In nanoseconds.
    radio::ChannelLoad GetChannelLoad() override;

    /// The weakest frame that it can receive.
    double GetSensitivityDbm() const;
    Time GetAirTime(uint32_t bytes) const;

  private:
    friend class ItsG5Channel;

    void DoDispose() override;
    Time DoGetPermittedInterval(uint32_t bytes) override;
    void UpdateDcc();

    /// Sets the event for the first turn of any category that has a packet.
    void AwaitTurn();
    void TakeTurn();
    void Emit(ItsG5NetDevice* addressee, const Ptr<itsg5::Msdu>& msdu, bool isAck);

    /// After its frame, and for a unicast after the time for its acknowledgement.
    void EndAttempt(size_t category, const Ptr<itsg5::Msdu>& msdu);
    void Defer(int64_t untilNs);

    // In its-g5-reception.cc.
    /// @return whether it is strong enough to bear on the access to the channel
    bool BeginSignal(const itsg5::Frame& frame, double rssDbm);
    void DetectPreamble(const itsg5::Frame& frame, int64_t nowNs);
    radio::Reception EndSignal(const itsg5::Frame& frame, double rssDbm, int64_t nowNs);
    radio::Outcome Judge(const itsg5::Frame& frame,
                         const itsg5::MediumMonitor::Signal& signal,
                         const radio::Reception& reception);
    double GetSnrDb(double rssDbm) const;
    /// At its worst moment.
    double GetSinr(const itsg5::MediumMonitor::Signal& signal) const;
    void Receive(const itsg5::Msdu& msdu, Mac48Address from, double rssDbm);

    Ptr<ItsG5Channel> m_channel;
    size_t m_place{0}; ///< Among the channel's radios
    std::array<std::deque<Ptr<itsg5::Msdu>>, itsg5::ChannelAccess::CATEGORIES> m_queues;
    itsg5::ChannelAccess m_access;
    EventId m_turn;
    EventId m_endOfAttempt;
    int64_t m_engagedUntilNs{0}; ///< It sends, or is locked on to a frame
    itsg5::MediumMonitor m_medium;
    Ptr<UniformRandomVariable> m_draws{CreateObject<UniformRandomVariable>()};
    Ptr<UniformRandomVariable> m_backoffs{CreateObject<UniformRandomVariable>()};
    itsg5::AdaptiveDcc m_dcc;
    radio::ChannelLoad m_loadAtLastUpdate;
    EventId m_nextDccUpdate;
    double m_noiseMw{};
    double m_energyThresholdMw{};

    double m_txPowerDbm{};
    double m_dataRateMbps{};
    double m_noiseFigureDb{};
    double m_sensitivityDbm{};
    double m_preambleThresholdDbm{};
    double m_energyThresholdDbm{};
    double m_busyThresholdDbm{};
    bool m_hasFadingErrors{};
    uint32_t m_mostWaiting{};
    uint8_t m_mostAttempts{};
    Time m_packetLifetime;
};

} // namespace ns3

#endif
