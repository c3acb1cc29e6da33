#include "its-g5-net-device.h"

#include "ns3/log.h"

#include "its-g5-channel.h"
#include "ofdm.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/traffic-tag.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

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
            .AddAttribute("MaxTransmissions",
                          "How often a unicast is sent.",
                          UintegerValue(7),
                          MakeUintegerAccessor(&Self::m_mostAttempts),
                          MakeUintegerChecker<uint8_t>(1, 32))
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

    m_noiseMw = FromDb(-GetSnrDb(0));
    m_energyThresholdMw = FromDb(m_energyThresholdDbm);
    GetAirTime(0); // Refuses a wrong DataRate at once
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
    m_backoffs->SetStream(stream + 1);
    return 2;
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
    m_turn.Cancel();
    m_endOfAttempt.Cancel();
    m_access = {};
    for (auto& queue : m_queues)
    {
        for (const Ptr<Msdu>& msdu : std::exchange(queue, {}))
        {
            msdu->isAbandoned = true;
            if (!msdu->isDelivered)
            {
                Drop(msdu->packet, DropReason::SWITCHED_OFF);
            }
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
    return Time(itsg5::GetDurationNs(bytes + LLC_BYTES + MAC_BYTES, m_dataRateMbps));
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
    const size_t category = trafficClass == TrafficClass::CONTROL ? 0 : (traffic.priority - 1) / 2;
    auto& queue = m_queues.at(category);
    if (!Admit(packet, trafficClass, peer))
    {
        return false;
    }
    if (queue.size() >= m_mostWaiting)
    {
        return Drop(packet, DropReason::QUEUE_FULL);
    }
    const Ptr<Msdu>& msdu = queue.emplace_back(Create<Msdu>());
    msdu->packet = packet;
    msdu->protocol = protocol;
    msdu->destination = peer;
    msdu->expiresAt = Simulator::Now() + traffic.GetLifetimeOr(m_packetLifetime);
    msdu->needsListener = traffic.needsListener;
    if (queue.size() == 1)
    {
        m_access.Request(category, Simulator::Now().GetNanoSeconds(), *m_backoffs);
        AwaitTurn();
    }
    return true;
}

bool
ItsG5NetDevice::Withdraw(uint64_t uid)
{
    for (auto& queue : m_queues)
    {
        const auto place = std::ranges::find_if(queue, [uid](const Ptr<Msdu>& msdu) {
            return msdu->attempts == 0 && msdu->packet->GetUid() == uid;
        });
        if (place != queue.end())
        {
            const Ptr<const Packet> packet = (*place)->packet;
            queue.erase(place);
            Drop(packet, DropReason::WITHDRAWN);
            return true;
        }
    }
    return false;
}

void
ItsG5NetDevice::Defer(int64_t untilNs)
{
    m_access.Defer(Simulator::Now().GetNanoSeconds(), untilNs);
}

void
ItsG5NetDevice::AwaitTurn()
{
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    int64_t turnNs = INT64_MAX;
    for (size_t category = 0; category < m_queues.size(); ++category)
    {
        turnNs = m_queues[category].empty() ? turnNs
                                            : std::min(turnNs, m_access.GetTurnNs(category, nowNs));
    }
    m_turn.Cancel();
    if (turnNs != INT64_MAX && !m_endOfAttempt.IsPending())
    {
        m_turn = Simulator::Schedule(Time(turnNs - nowNs), &ItsG5NetDevice::TakeTurn, this);
    }
}

void
ItsG5NetDevice::TakeTurn()
{
    // A busy medium only puts a turn off, so the event is left as it is, and finds that out here.
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    std::optional<size_t> winner;
    std::vector<Ptr<const Packet>> expired;
    for (size_t category = 0; category < m_queues.size(); ++category)
    {
        auto& queue = m_queues[category];
        while (!queue.empty() && queue.front()->attempts == 0 &&
               queue.front()->expiresAt.GetNanoSeconds() <= nowNs)
        {
            expired.push_back(queue.front()->packet);
            queue.pop_front();
        }
        if (queue.empty() || m_access.GetTurnNs(category, nowNs) > nowNs)
        {
            continue;
        }
        if (winner)
        {
            m_access.BackOff(category, true, nowNs + 1, *m_backoffs);
        }
        winner = winner.value_or(category);
    }
    if (winner)
    {
        const Ptr<Msdu> msdu = m_queues[*winner].front();
        ++msdu->attempts;
        Emit(m_channel->Find(msdu->destination), msdu, false);
        const int64_t ackNs =
            itsg5::SIFS_NS +
            itsg5::GetDurationNs(itsg5::ACK_BYTES, itsg5::GetAckRateMbps(m_dataRateMbps));
        const int64_t endNs = m_engagedUntilNs + (IsGroup(msdu->destination) ? 0 : ackNs);
        Defer(endNs);
        m_endOfAttempt = Simulator::Schedule(Time(endNs + 1 - nowNs),
                                             &ItsG5NetDevice::EndAttempt,
                                             this,
                                             *winner,
                                             msdu);
    }
    AwaitTurn();
    for (const Ptr<const Packet>& packet : expired) // Last, since a drop may send something else
    {
        Drop(packet, DropReason::EXPIRED);
    }
}

void
ItsG5NetDevice::Emit(ItsG5NetDevice* addressee, const Ptr<Msdu>& msdu, bool isAck)
{
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    const uint32_t bytes =
        isAck ? itsg5::ACK_BYTES : msdu->packet->GetSize() + LLC_BYTES + MAC_BYTES;
    const double rateMbps =
        isAck ? itsg5::GetAckRateMbps(addressee->m_dataRateMbps) : m_dataRateMbps;
    m_engagedUntilNs = nowNs + itsg5::GetDurationNs(bytes, rateMbps);
    m_medium.AddOwnFrame(nowNs, m_engagedUntilNs);
    Defer(m_engagedUntilNs);
    m_channel->Transmit(
        {0, this, addressee, msdu, isAck, bytes, rateMbps, nowNs, m_engagedUntilNs});
}

void
ItsG5NetDevice::EndAttempt(size_t category, const Ptr<Msdu>& msdu)
{
    const bool isDone = IsGroup(msdu->destination) || msdu->isAcknowledged;
    const bool repeats = !isDone && msdu->attempts < m_mostAttempts;
    m_access.BackOff(category, repeats, Simulator::Now().GetNanoSeconds(), *m_backoffs);
    if (!repeats)
    {
        m_queues[category].pop_front();
    }
    AwaitTurn();
    if (!isDone && !repeats && !msdu->isDelivered)
    {
        Drop(msdu->packet,
             m_channel->Find(msdu->destination) ? DropReason::RETRIES_EXHAUSTED
                                                : DropReason::RECEIVER_GONE);
    }
}

} // namespace ns3
