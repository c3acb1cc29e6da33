#ifndef ITS_G5_NET_DEVICE_H
#define ITS_G5_NET_DEVICE_H

#include "adaptive-dcc.h"
#include "medium-monitor.h"

#include "ns3/event-id.h"
#include "ns3/radio-net-device.h"
#include "ns3/random-variable-stream.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <deque>

namespace ns3
{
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
    bool isAbandoned{false};
};
} // namespace itsg5

class ItsG5Channel;

/**
 * ns-3's own 802.11p PHY and MAC as a V2V radio. Those two get one packet of each category at a
 * time, and keep their address while the node serves one vehicle after another.
 */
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

    struct Queue
    {
        std::deque<Ptr<itsg5::Msdu>> waiting;
        Ptr<itsg5::Msdu> atMac;
    };

    void DoDispose() override;
    Time DoGetPermittedInterval(uint32_t bytes) override;
    void UpdateDcc();

    Queue& GetQueue(const WifiMacHeader& header);
    void FeedMac(Queue& queue);
    void Release(Queue& queue);
    void StartFrame(const Ptr<const WifiPpdu>& ppdu);
    void NotifyFrameEnded(const Ptr<itsg5::Msdu>& msdu);
    void NotifyAcked(Ptr<const WifiMpdu> mpdu);
    void NotifyDropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);

    // In its-g5-reception.cc.
    void BeginSignal(Ptr<const WifiPpdu> ppdu, Time duration, double rssDbm);
    void NotifyDecoded(Ptr<const WifiPsdu> psdu,
                       RxSignalInfo signal,
                       const WifiTxVector& txVector,
                       const std::vector<bool>& statuses);
    double GetSnrDb(double rssDbm) const;
    /// At its worst moment.
    double GetSinrDb(const itsg5::MediumMonitor::Signal& signal) const;
    bool Survives(const itsg5::MediumMonitor::Signal& signal, double sinrDb) const;
    bool DecodeLocked(uint64_t frame);
    radio::Reception Judge(uint64_t frame, double rssDbm);
    void Receive(const itsg5::Msdu& msdu, Mac48Address from, double rssDbm);

    Ptr<ItsG5Channel> m_channel;
    size_t m_place{0}; ///< Among the channel's radios
    Ptr<WifiNetDevice> m_stack;
    Ptr<WifiPhy> m_phy;
    std::array<Queue, 4> m_queues; ///< By access category, from voice down
    itsg5::MediumMonitor m_medium;
    Ptr<UniformRandomVariable> m_draws{CreateObject<UniformRandomVariable>()};
    itsg5::AdaptiveDcc m_dcc;
    radio::ChannelLoad m_loadAtLastUpdate;
    EventId m_nextDccUpdate;

    double m_txPowerDbm{};
    double m_dataRateMbps{};
    double m_noiseFigureDb{};
    double m_sensitivityDbm{};
    double m_preambleThresholdDbm{};
    double m_energyThresholdDbm{};
    double m_busyThresholdDbm{};
    bool m_hasFadingErrors{};
    uint32_t m_mostWaiting{};
    Time m_packetLifetime;
};

} // namespace ns3

#endif
