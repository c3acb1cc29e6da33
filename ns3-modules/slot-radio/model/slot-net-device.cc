#include "slot-net-device.h"

#include "slot-channel.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/reception-tag.h"
#include "ns3/traffic-tag.h"
#include "ns3/uinteger.h"

namespace ns3
{
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(SlotNetDevice);

TypeId
SlotNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::SlotNetDevice")
            .SetParent<RadioNetDevice>()
            .SetGroupName("SlotRadio")
            .AddAttribute("TxPower",
                          "The full transmit power in dBm.",
                          DoubleValue(23),
                          MakeDoubleAccessor(&SlotNetDevice::m_txPowerDbm),
                          MakeDoubleChecker<double>())
            .AddAttribute("NoiseFigure",
                          "The receiver's noise figure in dB.",
                          DoubleValue(9),
                          MakeDoubleAccessor(&SlotNetDevice::SetNoiseFigureDb,
                                             &SlotNetDevice::GetNoiseFigureDb),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("QueueLimit",
                          "The bytes that may wait for one peer in one traffic class.",
                          UintegerValue(262144),
                          MakeUintegerAccessor(&SlotNetDevice::m_queueLimitBytes),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("PacketLifetime",
                          "How long a packet may wait in the queue.",
                          TimeValue(MilliSeconds(300)),
                          MakeTimeAccessor(&SlotNetDevice::m_packetLifetime),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("MaxTransmissions",
                          "How often HARQ sends a unicast block.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&SlotNetDevice::m_mostAttempts),
                          MakeUintegerChecker<uint8_t>(1, 32))
            .AddAttribute("MaxRlcRetransmissions",
                          "maxRetxThreshold: how often RLC sends control again after HARQ has "
                          "given up; 0 for unacknowledged mode.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&SlotNetDevice::m_mostRlcRetransmissions),
                          MakeUintegerChecker<uint8_t>(0, 32))
            .AddAttribute("RlcRetransmitDelay",
                          "How long RLC takes to learn of such a loss.",
                          TimeValue(MilliSeconds(5)),
                          MakeTimeAccessor(&SlotNetDevice::m_rlcDelay),
                          MakeTimeChecker(MilliSeconds(1)));
    return tid;
}

void
SlotNetDevice::DoDispose()
{
    m_channel = nullptr;
    RadioNetDevice::DoDispose();
}

void
SlotNetDevice::Install(Ptr<Node> node, Ptr<SlotChannel> channel)
{
    SetAddress(Mac48Address::Allocate());
    node->AddDevice(this);
    m_channel = channel;
    SetNoiseFigureDb(GetNoiseFigureDb()); // The width of a resource block is known only now
    m_channel->Add(this);
    DoSwitchOn();
}

Ptr<Channel>
SlotNetDevice::GetChannel() const
{
    return m_channel;
}

void
SlotNetDevice::SetAddress(Address address)
{
    const Mac48Address old = GetMac();
    PlainNetDevice::SetAddress(address);
    if (m_channel)
    {
        m_channel->Readdress(this, old);
    }
}

void
SlotNetDevice::SwitchOff()
{
    if (IsLinkUp())
    {
        SetLinkUp(false);
        ++m_switchOffs;
        ForgetCongestion();
        for (const Transmission& transmission : m_channel->CutOff(this))
        {
            Abandon(*transmission.block, DropReason::SWITCHED_OFF);
        }
        DoSwitchOff();
    }
}

void
SlotNetDevice::SwitchOn()
{
    if (!IsLinkUp())
    {
        SetLinkUp(true);
        DoSwitchOn();
    }
}

void
SlotNetDevice::DoSwitchOn()
{
}

bool
SlotNetDevice::RepeatsBroadcast(const Transmission&, bool)
{
    return false;
}

int64_t
SlotNetDevice::AssignStreams(int64_t stream)
{
    m_choices->SetStream(stream);
    m_decoding->SetStream(stream + 1);
    return 2;
}

UniformRandomVariable&
SlotNetDevice::GetChoices() const
{
    return *m_choices;
}

void
SlotNetDevice::SetNoiseFigureDb(double noiseFigureDb)
{
    m_noiseFigureDb = noiseFigureDb;
    m_noisePerPrbMw = m_channel ? FromDb(THERMAL_NOISE_DBM_PER_HZ + noiseFigureDb) *
                                      m_channel->GetNumerology().prbHz
                                : 0;
}

double
SlotNetDevice::GetNoiseFigureDb() const
{
    return m_noiseFigureDb;
}

bool
SlotNetDevice::Enqueue(SduQueue& queue,
                       Ptr<const Packet> packet,
                       uint16_t protocol,
                       Mac48Address destination)
{
    const TrafficClass trafficClass = ClassOf(*packet, protocol);
    if (!Admit(packet, trafficClass, destination))
    {
        return false;
    }
    if (queue.GetBytes(trafficClass) + packet->GetSize() > m_queueLimitBytes)
    {
        return Drop(packet, DropReason::QUEUE_FULL);
    }
    const auto sdu = Create<Sdu>();
    sdu->packet = packet;
    sdu->protocol = protocol;
    sdu->source = GetMac();
    sdu->destination = destination;
    sdu->trafficClass = trafficClass;
    TrafficTag traffic;
    packet->PeekPacketTag(traffic);
    sdu->priority = trafficClass == TrafficClass::CONTROL ? CONTROL_PRIORITY : traffic.priority;
    sdu->lifetime = traffic.GetLifetimeOr(m_packetLifetime);
    sdu->expiresAt = Simulator::Now() + sdu->lifetime;
    sdu->unsentBytes = packet->GetSize();
    sdu->needsListener = traffic.needsListener;
    queue.Push(sdu);
    return true;
}

void
SlotNetDevice::Abandon(Sdu& sdu, DropReason reason)
{
    if (!sdu.abandoned)
    {
        sdu.abandoned = true;
        Drop(sdu.packet, reason);
    }
}

bool
SlotNetDevice::WithdrawFrom(SduQueue& queue, uint64_t uid)
{
    const Ptr<Sdu> sdu = queue.Remove(uid);
    if (sdu)
    {
        Abandon(*sdu, DropReason::WITHDRAWN);
    }
    return static_cast<bool>(sdu);
}

void
SlotNetDevice::DropExpired(SduQueue& queue)
{
    if (queue.GetBytes() == 0)
    {
        return;
    }
    for (const Ptr<Sdu>& sdu : queue.RemoveExpired(Simulator::Now()))
    {
        Abandon(*sdu, DropReason::EXPIRED);
    }
}

void
SlotNetDevice::Abandon(SduQueue& queue, DropReason reason)
{
    for (const Ptr<Sdu>& sdu : queue.RemoveAll())
    {
        Abandon(*sdu, reason);
    }
}

void
SlotNetDevice::Abandon(const TransportBlock& block, DropReason reason)
{
    if (block.isDelivered)
    {
        return;
    }
    for (const Segment& segment : block.segments)
    {
        Abandon(*segment.sdu, reason);
    }
}

bool
SlotNetDevice::HasAttemptsLeft(const TransportBlock& block) const
{
    return block.attempts < m_mostAttempts;
}

void
SlotNetDevice::RecoverOrAbandon(const TransportBlock& block,
                                Outcome lastOutcome,
                                const std::function<void(const Segment&)>& resend)
{
    for (const Segment& segment : block.segments)
    {
        Sdu& sdu = *segment.sdu;
        if (sdu.trafficClass != TrafficClass::CONTROL ||
            sdu.retransmissions >= m_mostRlcRetransmissions)
        {
            Abandon(sdu,
                    lastOutcome == Outcome::RECEIVER_GONE ? DropReason::RECEIVER_GONE
                                                          : DropReason::RETRIES_EXHAUSTED);
            continue;
        }
        ++sdu.retransmissions;
        Simulator::Schedule(m_rlcDelay, [this, segment, resend, switchOffs = m_switchOffs] {
            if (switchOffs != m_switchOffs)
            {
                Abandon(*segment.sdu, DropReason::SWITCHED_OFF);
            }
            else if (!segment.sdu->abandoned)
            {
                resend(segment);
            }
        });
    }
}

bool
SlotNetDevice::Receive(const Segment& segment, double strengthDbm)
{
    const Ptr<Sdu>& sdu = segment.sdu;
    const uint32_t wholeBytes = sdu->packet->GetSize();
    uint32_t arrivedBytes = segment.bytes;
    if (segment.bytes < wholeBytes)
    {
        // After a handover the rest of an uplink packet reaches another cell.
        const Mac48Address collector = IsGroup(sdu->destination) ? GetMac() : sdu->destination;
        arrivedBytes = sdu->receivedBytes[collector] += segment.bytes;
    }
    if (sdu->abandoned || arrivedBytes < wholeBytes)
    {
        return false;
    }
    if ((sdu->needsListener && LacksListener(*sdu->packet, sdu->source)) ||
        !PassesFilter(*sdu->packet, sdu->destination))
    {
        Overhear(sdu->source, sdu->destination, strengthDbm);
        return true;
    }
    const Ptr<Packet> packet = sdu->packet->Copy();
    ReceptionTag tag;
    tag.strengthDbm = strengthDbm;
    tag.receiverNodeId = GetNode()->GetId();
    packet->ReplacePacketTag(tag);
    // As an event, because ns-3 wants a packet to arrive in its node's context.
    Simulator::ScheduleWithContext(tag.receiverNodeId, Time(0), [this, packet, sdu] {
        HandUp(packet, sdu->protocol, sdu->source, sdu->destination);
    });
    return true;
}

} // namespace ns3
