#include "sidelink-net-device.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mcs-table.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{
using namespace radio;
using sidelink::Resource;

NS_OBJECT_ENSURE_REGISTERED(SidelinkNetDevice);

namespace
{
constexpr size_t HARQ_PROCESSES = 16;
constexpr size_t PROCESSES_KEPT_FOR_CONTROL = 4;
constexpr Slot FARTHEST_ANNOUNCED_SLOTS = 31;
constexpr Slot IDLE_GRANT_SLOTS = 2000;
} // namespace

TypeId
SidelinkNetDevice::GetTypeId()
{
    using Self = SidelinkNetDevice;
    static TypeId tid =
        TypeId("ns3::SidelinkNetDevice")
            .SetParent<SlotNetDevice>()
            .SetGroupName("Sidelink")
            .AddConstructor<Self>()
            .AddAttribute("Mcs",
                          "The MCS by which the number of subchannels is chosen.",
                          UintegerValue(13),
                          MakeUintegerAccessor(&Self::m_mcs),
                          MakeUintegerChecker<uint8_t>(0, HIGHEST_MCS))
            .AddAttribute("ControlMcs",
                          "The highest MCS of a block that carries control.",
                          UintegerValue(9),
                          MakeUintegerAccessor(&Self::m_controlMcs),
                          MakeUintegerChecker<uint8_t>(0, HIGHEST_MCS))
            .AddAttribute("LowerMcsToFill",
                          "Whether a block takes the lowest MCS that fits, in place of padding.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_lowerMcsToFill),
                          MakeBooleanChecker())
            .AddAttribute("AlignResources",
                          "Whether a resource of L subchannels starts only at multiples of L.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::m_alignResources),
                          MakeBooleanChecker())
            .AddAttribute("ProcessingSlots",
                          "T1: the slots from a selection to its first candidate.",
                          UintegerValue(2),
                          MakeUintegerAccessor(&Self::m_processingSlots),
                          MakeUintegerChecker<uint8_t>(1, 5))
            .AddAttribute(
                "ControlWindow",
                "T2 for control traffic: the time from a selection to its last candidate.",
                TimeValue(MilliSeconds(5)),
                MakeTimeAccessor(&Self::m_controlWindow),
                MakeTimeChecker(MilliSeconds(3), Seconds(1)))
            .AddAttribute("DataWindow",
                          "T2 for other traffic.",
                          TimeValue(MilliSeconds(16)),
                          MakeTimeAccessor(&Self::m_dataWindow),
                          MakeTimeChecker(MilliSeconds(3), Seconds(1)))
            .AddAttribute("Sensing",
                          "Whether to avoid what others have reserved, or to select at random.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_sensing),
                          MakeBooleanChecker())
            .AddAttribute("SensingWindow",
                          "T0: how long a control message is remembered.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&Self::m_sensingWindow),
                          MakeTimeChecker(MilliSeconds(1), MilliSeconds(1100)))
            .AddAttribute("RsrpThreshold",
                          "The RSRP in dBm above which a reservation is respected at first.",
                          DoubleValue(-128),
                          MakeDoubleAccessor(&Self::m_rsrpThresholdDbm),
                          MakeDoubleChecker<double>(-200, 0))
            .AddAttribute("MinCandidateShare",
                          "X: the threshold rises until this share of the candidates is left.",
                          DoubleValue(0.2),
                          MakeDoubleAccessor(&Self::m_leastCandidateShare),
                          MakeDoubleChecker<double>(0.01, 1))
            .AddAttribute("ReserveRetransmission",
                          "Whether a unicast block announces the resource for its next attempt.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::m_reserveRetransmission),
                          MakeBooleanChecker())
            .AddAttribute("ReservationInterval",
                          "The period of the semi-persistent grant for data; 0 for dynamic grants.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&Self::m_reservationInterval),
                          MakeTimeChecker(Time(0), Seconds(1)))
            .AddAttribute("KeepProbability",
                          "The chance that a semi-persistent grant is kept when its counter ends.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_keepProbability),
                          MakeDoubleChecker<double>(0, 0.8));
    return tid;
}

SidelinkChannel&
SidelinkNetDevice::GetPool() const
{
    return static_cast<SidelinkChannel&>(GetSlotChannel());
}

bool
SidelinkNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    const Mac48Address peer = Mac48Address::ConvertFrom(destination);
    const bool queued = Enqueue(m_queues[peer], packet, protocol, peer);
    Plan();
    return queued;
}

void
SidelinkNetDevice::DoSwitchOff()
{
    for (auto& [slot, grant] : m_grants)
    {
        grant.event.Cancel();
        if (grant.repeat)
        {
            Abandon(*grant.repeat, DropReason::SWITCHED_OFF);
        }
    }
    for (auto& [peer, queue] : m_queues)
    {
        Abandon(queue, DropReason::SWITCHED_OFF);
    }
    if (m_periodic)
    {
        m_periodic->event.Cancel();
    }
    m_grants.clear();
    m_queues.clear();
    m_periodic.reset();
    m_selector = {};
}

const sidelink::Announcement&
SidelinkNetDevice::GetAnnouncement() const
{
    return m_announcement;
}

bool
SidelinkNetDevice::IsSensing() const
{
    return m_sensing;
}

void
SidelinkNetDevice::Sense(const Resource& resource,
                         const sidelink::Announcement& announcement,
                         double rsrpDbm)
{
    m_selector.ForgetBefore(resource.slot - SlotsIn(m_sensingWindow));
    m_selector.NoteHeard(resource, announcement, rsrpDbm);
}

void
SidelinkNetDevice::Plan()
{
    std::erase_if(m_queues, [](const auto& entry) { return entry.second.GetBytes() == 0; });
    for (const auto& [destination, queue] : m_queues)
    {
        PlanOnce(destination, queue);
        if (m_reservationInterval.IsStrictlyPositive() && queue.GetBytes(TrafficClass::DATA) > 0)
        {
            PlanPeriodic(queue.GetBytes(TrafficClass::DATA));
        }
    }
}

void
SidelinkNetDevice::PlanOnce(Mac48Address destination, const SduQueue& queue)
{
    const Slot now = CurrentSlot();
    for (const TrafficClass trafficClass : TRAFFIC_CLASSES)
    {
        const bool control = trafficClass == TrafficClass::CONTROL;
        if (!control && m_reservationInterval.IsStrictlyPositive())
        {
            return;
        }
        // A block takes control first, so any grant that comes soon enough serves it.
        const Slot lastSlot = now + GetWindowSlots(trafficClass);
        const uint8_t mcs = GetMcsFor(trafficClass);
        int64_t unplannedBytes = control ? queue.GetBytes(trafficClass) : queue.GetBytes();
        for (const auto& [slot, grant] : m_grants)
        {
            if (!grant.repeat && grant.destination == destination && (slot <= lastSlot || !control))
            {
                unplannedBytes -= GetPool().GetRoomBytes(mcs, grant.resource.subchannels);
            }
        }
        const size_t processes = HARQ_PROCESSES - (control ? 0 : PROCESSES_KEPT_FOR_CONTROL);
        while (unplannedBytes > 0 && m_grants.size() < processes)
        {
            const uint8_t subchannels = GetSubchannelsFor(unplannedBytes, mcs);
            const auto resource = Select(now + m_processingSlots, lastSlot, subchannels, 0);
            if (!resource)
            {
                break; // Every slot has a grant, and using one plans again
            }
            Book({*resource, destination, nullptr, {}});
            unplannedBytes -= GetPool().GetRoomBytes(mcs, subchannels);
        }
    }
}

void
SidelinkNetDevice::PlanPeriodic(uint32_t bytes)
{
    const uint8_t subchannels = GetSubchannelsFor(bytes, m_mcs);
    if (m_periodic && m_periodic->next.subchannels >= subchannels)
    {
        return;
    }
    const Slot now = CurrentSlot();
    const Slot periodSlots = SlotsIn(m_reservationInterval);
    NS_ABORT_MSG_IF(periodSlots < m_processingSlots,
                    "ReservationInterval must be 0, or at least ProcessingSlots long");
    const Slot lastSlot = now + std::min(periodSlots, GetWindowSlots(TrafficClass::DATA));
    if (const auto resource = Select(now + m_processingSlots, lastSlot, subchannels, periodSlots))
    {
        if (m_periodic)
        {
            m_periodic->event.Cancel();
        }
        m_periodic = {*resource,
                      DrawBlockCount(),
                      now,
                      Simulator::Schedule(StartOf(resource->slot) - Simulator::Now(),
                                          &SidelinkNetDevice::UsePeriodicGrant,
                                          this)};
    }
}

uint32_t
SidelinkNetDevice::DrawBlockCount()
{
    // TS 38.321 5.22.1.1: about a second's worth.
    const int64_t intervalMs = std::max<int64_t>(20, m_reservationInterval.GetMilliSeconds());
    const uint32_t scale = (100 + intervalMs - 1) / intervalMs;
    return GetChoices().GetInteger(5 * scale, 15 * scale);
}

uint8_t
SidelinkNetDevice::GetMcsFor(TrafficClass trafficClass) const
{
    return trafficClass == TrafficClass::CONTROL ? std::min(m_mcs, m_controlMcs) : m_mcs;
}

uint8_t
SidelinkNetDevice::GetSubchannelsFor(uint32_t bytes, uint8_t mcs) const
{
    const SidelinkChannel& pool = GetPool();
    uint8_t subchannels = 1;
    while (subchannels < pool.GetSubchannels() && pool.GetRoomBytes(mcs, subchannels) < bytes)
    {
        ++subchannels;
    }
    NS_ABORT_MSG_IF(
        pool.GetRoomBytes(mcs, subchannels) <= SUBHEADER_BYTES,
        "The sidelink pool has no room at this MCS; raise Mcs, ControlMcs or Subchannels");
    return subchannels;
}

Slot
SidelinkNetDevice::GetWindowSlots(TrafficClass trafficClass) const
{
    return SlotsIn(trafficClass == TrafficClass::CONTROL ? m_controlWindow : m_dataWindow);
}

std::optional<Resource>
SidelinkNetDevice::Select(Slot firstSlot, Slot lastSlot, uint8_t subchannels, Slot periodSlots)
{
    const Slot now = CurrentSlot();
    const Slot intervalSlots = SlotsIn(m_reservationInterval);
    const auto isUsable = [&](Slot slot) {
        const bool periodic = m_periodic && (slot - m_periodic->next.slot) % intervalSlots == 0;
        return !periodic && !m_grants.contains(slot);
    };
    const uint8_t step = m_alignResources ? subchannels : 1;
    if (intervalSlots == 0 && !m_periodic && m_selector.KnowsNoReservation())
    {
        return SelectAny(firstSlot, lastSlot, subchannels, step);
    }
    m_selector.ForgetBefore(now - SlotsIn(m_sensingWindow));
    const std::vector<Resource> candidates = m_selector.FindCandidates({now,
                                                                        firstSlot,
                                                                        lastSlot,
                                                                        subchannels,
                                                                        GetPool().GetSubchannels(),
                                                                        step,
                                                                        periodSlots,
                                                                        intervalSlots,
                                                                        m_rsrpThresholdDbm,
                                                                        m_leastCandidateShare,
                                                                        isUsable});
    if (candidates.empty())
    {
        return std::nullopt;
    }
    return candidates[GetChoices().GetInteger(0, candidates.size() - 1)];
}

std::optional<Resource>
SidelinkNetDevice::SelectAny(Slot firstSlot, Slot lastSlot, uint8_t subchannels, uint8_t step)
{
    const int spare = GetPool().GetSubchannels() - subchannels;
    if (lastSlot < firstSlot || spare < 0)
    {
        return std::nullopt;
    }
    const auto first = m_grants.lower_bound(firstSlot);
    const Slot freeSlots =
        lastSlot - firstSlot + 1 - std::distance(first, m_grants.upper_bound(lastSlot));
    if (freeSlots == 0)
    {
        return std::nullopt;
    }
    const int starts = spare / step + 1;
    const uint32_t drawn = GetChoices().GetInteger(0, freeSlots * starts - 1);
    Slot slot = firstSlot + drawn / starts;
    for (auto taken = first; taken != m_grants.end() && taken->first <= slot; ++taken)
    {
        ++slot;
    }
    return Resource{slot, static_cast<uint8_t>(drawn % starts * step), subchannels};
}

void
SidelinkNetDevice::Book(Grant grant)
{
    grant.event = Simulator::Schedule(StartOf(grant.resource.slot) - Simulator::Now(),
                                      &SidelinkNetDevice::UseGrant,
                                      this);
    m_grants.emplace(grant.resource.slot, grant);
}

std::optional<Resource>
SidelinkNetDevice::BookRepeat(Ptr<TransportBlock> block, Slot farthestSlots)
{
    const Slot farthest = CurrentSlot() + farthestSlots;
    const Slot widthSlots =
        GetWindowSlots(block->segments.front().sdu->trafficClass) - m_processingSlots;
    for (Slot first = GetPool().GetFirstRepeatSlot(CurrentSlot()); first <= farthest;
         first += widthSlots + 1)
    {
        if (const auto resource = Select(first,
                                         std::min(first + widthSlots, farthest),
                                         block->prbs / GetPool().GetSubchannelPrbs(),
                                         0))
        {
            Book({*resource, block->destination, block, {}});
            return resource;
        }
    }
    return std::nullopt;
}

void
SidelinkNetDevice::UseGrant()
{
    const Grant grant = m_grants.extract(CurrentSlot()).mapped();
    const Ptr<TransportBlock> block =
        grant.repeat ? grant.repeat : FillBlock(grant.destination, grant.resource.subchannels);
    if (block)
    {
        Transmit(block, grant.resource, 0);
    }
    Plan();
}

void
SidelinkNetDevice::UsePeriodicGrant()
{
    NS_ASSERT(m_periodic);
    PeriodicGrant& grant = *m_periodic; // NOLINT(bugprone-unchecked-optional-access)
    const Resource resource = grant.next;
    const Slot periodSlots = SlotsIn(m_reservationInterval);

    // The peers take turns.
    Ptr<TransportBlock> block;
    if (!m_queues.empty())
    {
        const auto next = m_queues.upper_bound(m_lastServed);
        m_lastServed = (next == m_queues.end() ? m_queues.begin() : next)->first;
        block = FillBlock(m_lastServed, resource.subchannels);
    }
    if (block)
    {
        grant.lastUsedIn = resource.slot;
        if (--grant.blocksLeft == 0 && GetChoices().GetValue() < m_keepProbability)
        {
            grant.blocksLeft = DrawBlockCount();
        }
    }
    const bool goesOn = grant.blocksLeft > 0 && resource.slot - grant.lastUsedIn < IDLE_GRANT_SLOTS;
    if (goesOn)
    {
        grant.next.slot += periodSlots;
        grant.event =
            Simulator::Schedule(StartOf(periodSlots), &SidelinkNetDevice::UsePeriodicGrant, this);
    }
    else
    {
        m_periodic.reset();
    }
    if (block)
    {
        Transmit(block, resource, goesOn ? periodSlots : 0);
    }
    Plan();
}

Ptr<TransportBlock>
SidelinkNetDevice::FillBlock(Mac48Address destination, uint8_t subchannels)
{
    SduQueue& queue = m_queues[destination];
    DropExpired(queue);
    const uint32_t waitingBytes = queue.GetBytes();
    if (waitingBytes == 0)
    {
        return nullptr;
    }
    const auto block = Create<TransportBlock>();
    block->destination = destination;
    block->prbs = subchannels * GetPool().GetSubchannelPrbs();
    const bool control = queue.GetBytes(TrafficClass::CONTROL) > 0;
    block->mcs = GetMcsFor(control ? TrafficClass::CONTROL : TrafficClass::DATA);
    while (m_lowerMcsToFill && block->mcs > 0 &&
           GetPool().GetRoomBytes(block->mcs - 1, subchannels) >= waitingBytes)
    {
        --block->mcs;
    }
    block->segments = queue.Take(GetPool().GetRoomBytes(block->mcs, subchannels));
    return block->segments.empty() ? nullptr : block;
}

void
SidelinkNetDevice::Transmit(Ptr<TransportBlock> block,
                            const Resource& resource,
                            Slot repeatAfterSlots)
{
    GetPool().Transmit(
        {this,
         block,
         LinkKind::SIDELINK,
         static_cast<uint16_t>(resource.firstSubchannel * GetPool().GetSubchannelPrbs()),
         GetTxPowerDbm(),
         GetPool().GetElementShare(resource.slot, *block)});
    if (m_sensing && m_reservationInterval.IsStrictlyPositive())
    {
        m_selector.NoteDeaf(resource.slot);
    }
    m_announcement = {repeatAfterSlots, {}};
    if (m_reserveRetransmission && CanRepeat(*block))
    {
        m_announcement.retransmission =
            BookRepeat(block, FARTHEST_ANNOUNCED_SLOTS).value_or(Resource{});
    }
}

bool
SidelinkNetDevice::CanRepeat(const TransportBlock& block) const
{
    return !block.destination.IsGroup() && GetPool().HasFeedback() && HasAttemptsLeft(block);
}

void
SidelinkNetDevice::NotifyOutcome(const Transmission& transmission, const Reception& reception)
{
    const bool booked = m_announcement.retransmission.subchannels > 0;
    if (reception.outcome == Outcome::DELIVERED)
    {
        if (booked)
        {
            m_grants.extract(m_announcement.retransmission.slot).mapped().event.Cancel();
            Plan();
        }
        return;
    }
    if (booked)
    {
        return;
    }
    if (!CanRepeat(*transmission.block))
    {
        RecoverOrAbandon(*transmission.block, reception.outcome, [this](const Segment& lost) {
            m_queues[lost.sdu->destination].PutBack(lost);
            Plan();
        });
    }
    else if (!BookRepeat(transmission.block, SlotsIn(Seconds(1))))
    {
        Abandon(*transmission.block, DropReason::EXPIRED);
    }
}

} // namespace ns3
