#include "its-g5-net-device.h"

#include "ns3/log.h"

#include "its-g5-channel.h"
#include "wifi-stack.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/traffic-tag.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-psdu.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("ItsG5");
using namespace radio;
using itsg5::Msdu;

NS_OBJECT_ENSURE_REGISTERED(ItsG5NetDevice);

namespace
{
constexpr uint32_t LLC_BYTES = 8;
constexpr uint32_t MAC_BYTES = 26 + 4; // The QoS header and the checksum
constexpr uint16_t LARGEST_MSDU_BYTES = 2304;
constexpr std::array<uint8_t, 4> TIDS{6, 5, 0, 1}; // Voice, video, best effort and background
} // namespace

TypeId
ItsG5NetDevice::GetTypeId()
{
    using Self = ItsG5NetDevice;
    static TypeId tid =
        TypeId("ns3::ItsG5NetDevice")
            .SetParent<RadioNetDevice>()
            .SetGroupName("ItsG5")
            .AddConstructor<Self>()
            .AddAttribute("DataRate",
                          "In Mb/s: 3, 4.5, 6, 9, 12, 18, 24 or 27.",
                          DoubleValue(6),
                          MakeDoubleAccessor(&Self::m_dataRateMbps),
                          MakeDoubleChecker<double>(3, 27))
            .AddAttribute("NoiseFigure",
                          "The receiver's noise figure in dB.",
                          DoubleValue(9),
                          MakeDoubleAccessor(&Self::m_noiseFigureDb),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("Sensitivity",
                          "The power in dBm from which a frame is received.",
                          DoubleValue(-95),
                          MakeDoubleAccessor(&Self::m_sensitivityDbm),
                          MakeDoubleChecker<double>(-110, -60))
            .AddAttribute("PreambleThreshold",
                          "The power in dBm from which it defers to a frame whose start it hears.",
                          DoubleValue(-85),
                          MakeDoubleAccessor(&Self::m_preambleThresholdDbm),
                          MakeDoubleChecker<double>(-110, -60))
            .AddAttribute("EnergyThreshold",
                          "The same for any other signals, summed.",
                          DoubleValue(-65),
                          MakeDoubleAccessor(&Self::m_energyThresholdDbm),
                          MakeDoubleChecker<double>(-75, -20))
            .AddAttribute("BusyThreshold",
                          "The power in dBm above which the channel counts as busy.",
                          DoubleValue(-85),
                          MakeDoubleAccessor(&Self::m_busyThresholdDbm),
                          MakeDoubleChecker<double>(-110, -20))
            .AddAttribute(
                "FadingErrors",
                "Whether frames are lost by a curve that includes fading, and not by ns-3's.",
                BooleanValue(false),
                MakeBooleanAccessor(&Self::m_hasFadingErrors),
                MakeBooleanChecker())
            .AddAttribute("QueueLimit",
                          "The packets that may wait in one access category.",
                          UintegerValue(500),
                          MakeUintegerAccessor(&Self::m_mostWaiting),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("PacketLifetime",
                          "How long a packet may wait in the queue.",
                          TimeValue(MilliSeconds(300)),
                          MakeTimeAccessor(&Self::m_packetLifetime),
                          MakeTimeChecker(MilliSeconds(1)));
    return tid;
}

void
ItsG5NetDevice::DoDispose()
{
    m_channel = nullptr;
    m_stack = nullptr;
    m_phy = nullptr;
    RadioNetDevice::DoDispose();
}

void
ItsG5NetDevice::Install(Ptr<Node> node, Ptr<ItsG5Channel> channel, double txPowerDbm)
{
    m_txPowerDbm = txPowerDbm;
    m_medium.SetBusyThreshold(FromDb(m_busyThresholdDbm));
    SetMtu(LARGEST_MSDU_BYTES - LLC_BYTES);
    SetAddress(Mac48Address::Allocate());
    node->AddDevice(this);
    m_channel = channel;
    m_place = channel->Add(this);

    m_stack = itsg5::InstallStack(node,
                                  {m_dataRateMbps,
                                   txPowerDbm,
                                   m_noiseFigureDb,
                                   m_energyThresholdDbm,
                                   [this](const Ptr<const WifiPpdu>& ppdu) { StartFrame(ppdu); },
                                   [this](uint64_t frame) { return DecodeLocked(frame); }});
    // Packets are handed up once their frame is recorded, and not by the MAC.
    m_stack->SetReceiveCallback(
        [](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) { return true; });
    m_stack->Initialize();
    m_phy = m_stack->GetPhy();
    m_phy->SetReceiveOkCallback(MakeCallback(&ItsG5NetDevice::NotifyDecoded, this));
    m_stack->GetMac()->TraceConnectWithoutContext("AckedMpdu",
                                                  MakeCallback(&ItsG5NetDevice::NotifyAcked, this));
    m_stack->GetMac()->TraceConnectWithoutContext(
        "DroppedMpdu",
        MakeCallback(&ItsG5NetDevice::NotifyDropped, this));
    SetLinkUp(false);
    SwitchOn();
}

Ptr<Channel>
ItsG5NetDevice::GetChannel() const
{
    return m_channel;
}

void
ItsG5NetDevice::SetAddress(Address address)
{
    const Mac48Address old = GetMac();
    RadioNetDevice::SetAddress(address);
    if (m_channel)
    {
        m_channel->Readdress(this, old);
    }
}

int64_t
ItsG5NetDevice::AssignStreams(int64_t stream)
{
    m_draws->SetStream(stream);
    const int64_t used = 1 + m_phy->AssignStreams(stream + 1);
    return used + m_stack->GetMac()->AssignStreams(stream + used);
}

void
ItsG5NetDevice::SwitchOn()
{
    if (IsLinkUp())
    {
        return;
    }
    SetLinkUp(true);
    if (ControlsCongestion())
    {
        m_dcc = {};
        m_loadAtLastUpdate = GetChannelLoad();
        m_nextDccUpdate = Simulator::Schedule(MilliSeconds(itsg5::AdaptiveDcc::UPDATE_MS),
                                              &ItsG5NetDevice::UpdateDcc,
                                              this);
    }
}

void
ItsG5NetDevice::SwitchOff()
{
    SetLinkUp(false);
    m_nextDccUpdate.Cancel();
    ForgetCongestion();
    for (Queue& queue : m_queues)
    {
        // The MAC runs through its attempts, but they no longer reach the air.
        if (queue.atMac && !std::exchange(queue.atMac->isAbandoned, true) &&
            !queue.atMac->isDelivered)
        {
            Drop(queue.atMac->packet, DropReason::SWITCHED_OFF);
        }
        for (const Ptr<Msdu>& msdu : std::exchange(queue.waiting, {}))
        {
            Drop(msdu->packet, DropReason::SWITCHED_OFF);
        }
    }
}

ChannelLoad
ItsG5NetDevice::GetChannelLoad()
{
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    return {static_cast<double>(m_medium.GetBusyNs(nowNs)), static_cast<double>(nowNs)};
}

void
ItsG5NetDevice::UpdateDcc()
{
    const ChannelLoad load = GetChannelLoad();
    m_dcc.Update(load.GetBusyRatioSince(std::exchange(m_loadAtLastUpdate, load)));
    m_nextDccUpdate = Simulator::Schedule(MilliSeconds(itsg5::AdaptiveDcc::UPDATE_MS),
                                          &ItsG5NetDevice::UpdateDcc,
                                          this);
}

Time
ItsG5NetDevice::GetAirTime(uint32_t bytes) const
{
    const WifiTxVector txVector = itsg5::GetTxVector(m_dataRateMbps);
    return WifiPhy::CalculateTxDuration(bytes + LLC_BYTES + MAC_BYTES,
                                        txVector,
                                        WIFI_PHY_BAND_5GHZ);
}

Time
ItsG5NetDevice::DoGetPermittedInterval(uint32_t bytes)
{
    return m_dcc.GetInterval(GetAirTime(bytes));
}

bool
ItsG5NetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    NS_LOG_INFO(GetMac() << " queues " << "packet " << packet->GetUid() << " of "
                         << packet->GetSize() << " bytes" << " for " << destination);
    const Mac48Address peer = Mac48Address::ConvertFrom(destination);
    const TrafficClass trafficClass = ClassOf(*packet, protocol);
    TrafficTag traffic;
    packet->PeekPacketTag(traffic);
    // Two priorities share each access category.
    Queue& queue =
        m_queues.at(trafficClass == TrafficClass::CONTROL ? 0 : (traffic.priority - 1) / 2);
    if (!Admit(packet, trafficClass, peer))
    {
        return false;
    }
    if (queue.waiting.size() >= m_mostWaiting)
    {
        return Drop(packet, DropReason::QUEUE_FULL);
    }
    const Ptr<Msdu>& msdu = queue.waiting.emplace_back(Create<Msdu>());
    msdu->packet = packet;
    msdu->protocol = protocol;
    msdu->destination = peer;
    msdu->expiresAt = Simulator::Now() + traffic.GetLifetimeOr(m_packetLifetime);
    msdu->needsListener = traffic.needsListener;
    FeedMac(queue);
    return true;
}

bool
ItsG5NetDevice::Withdraw(uint64_t uid)
{
    const auto isIt = [uid](const Ptr<Msdu>& msdu) {
        return msdu && msdu->attempts == 0 && !msdu->isAbandoned && msdu->packet->GetUid() == uid;
    };
    for (Queue& queue : m_queues)
    {
        if (isIt(queue.atMac))
        {
            const AcIndex category = QosUtilsMapTidToAc(TIDS[&queue - m_queues.data()]);
            m_stack->GetMac()->GetTxopQueue(category)->Flush();
            Drop(queue.atMac->packet, DropReason::WITHDRAWN);
            Release(queue);
            return true;
        }
        if (const auto msdu = std::ranges::find_if(queue.waiting, isIt);
            msdu != queue.waiting.end())
        {
            Drop((*msdu)->packet, DropReason::WITHDRAWN);
            queue.waiting.erase(msdu);
            return true;
        }
    }
    return false;
}

ItsG5NetDevice::Queue&
ItsG5NetDevice::GetQueue(const WifiMacHeader& header)
{
    return m_queues.at(std::ranges::find(TIDS, header.GetQosTid()) - TIDS.begin());
}

void
ItsG5NetDevice::FeedMac(Queue& queue)
{
    while (!queue.atMac && !queue.waiting.empty())
    {
        const Ptr<Msdu> msdu = queue.waiting.front();
        queue.waiting.pop_front();
        if (msdu->expiresAt <= Simulator::Now())
        {
            Drop(msdu->packet, DropReason::EXPIRED);
            continue;
        }
        queue.atMac = msdu;
        // For a station that has gone, an address that no MAC answers to.
        const ItsG5NetDevice* peer = m_channel->Find(msdu->destination);
        const Mac48Address to = msdu->destination.IsGroup() ? Mac48Address::GetBroadcast()
                                : peer                      ? peer->m_stack->GetMac()->GetAddress()
                                                            : Mac48Address("06:00:00:00:00:00");
        const Ptr<WifiMac> mac = m_stack->GetMac();
        mac->Enqueue(Create<Packet>(msdu->packet->GetSize() + LLC_BYTES),
                     to,
                     mac->GetAddress(),
                     TIDS[&queue - m_queues.data()]);
    }
}

void
ItsG5NetDevice::Release(Queue& queue)
{
    queue.atMac = nullptr;
    // Later, because the MAC is in the middle of its own work.
    Simulator::ScheduleNow([this, &queue] { FeedMac(queue); });
}

void
ItsG5NetDevice::StartFrame(const Ptr<const WifiPpdu>& ppdu)
{
    const WifiMacHeader& header = ppdu->GetPsdu()->GetHeader(0);
    const Ptr<Msdu> msdu = header.IsQosData() ? GetQueue(header).atMac : nullptr;
    const Time now = Simulator::Now();
    m_medium.AddOwnFrame(now.GetNanoSeconds(), (now + ppdu->GetTxDuration()).GetNanoSeconds());
    if (msdu && msdu->isAbandoned)
    {
        NotifyFrameEnded(msdu);
    }
    else if (IsLinkUp())
    {
        if (msdu)
        {
            ++msdu->attempts;
        }
        m_channel->Transmit(*this, ppdu, msdu);
    }
}

void
ItsG5NetDevice::NotifyFrameEnded(const Ptr<Msdu>& msdu)
{
    for (Queue& queue : m_queues)
    {
        if (msdu && queue.atMac == msdu && msdu->destination.IsGroup())
        {
            Release(queue);
        }
    }
}

void
ItsG5NetDevice::NotifyAcked(Ptr<const WifiMpdu> mpdu)
{
    Queue& queue = GetQueue(mpdu->GetHeader());
    // The MAC that answered may by now serve another vehicle, which has not taken the packet.
    if (const Ptr<Msdu> msdu = queue.atMac; msdu && !msdu->isAbandoned && !msdu->isDelivered)
    {
        Drop(msdu->packet, DropReason::RECEIVER_GONE);
    }
    Release(queue);
}

void
ItsG5NetDevice::NotifyDropped(WifiMacDropReason, Ptr<const WifiMpdu> mpdu)
{
    Queue& queue = GetQueue(mpdu->GetHeader());
    if (const Ptr<Msdu> msdu = queue.atMac; msdu && !msdu->isAbandoned && !msdu->isDelivered)
    {
        const bool isThere = msdu->destination.IsGroup() || m_channel->Find(msdu->destination);
        Drop(msdu->packet, isThere ? DropReason::RETRIES_EXHAUSTED : DropReason::RECEIVER_GONE);
    }
    Release(queue);
}

} // namespace ns3
