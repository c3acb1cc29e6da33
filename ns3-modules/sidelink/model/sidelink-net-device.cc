#include "sidelink-net-device.h"

#include "ns3/log.h"

#include "ns3/abort.h"

#include <algorithm>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Sidelink");
using namespace radio;
using sidelink::FARTHEST_ANNOUNCED_SLOTS;
using sidelink::Grant;
using sidelink::GrantBook;
using sidelink::PeriodicGrant;
using sidelink::Resource;

namespace
{
constexpr size_t HARQ_PROCESSES = 16;
constexpr size_t PROCESSES_KEPT_FOR_CONTROL = 4;
} // namespace

SidelinkChannel&
SidelinkNetDevice::GetPool() const
{
    return static_cast<SidelinkChannel&>(GetSlotChannel());
}

const sidelink::Announcement&
SidelinkNetDevice::GetAnnouncement() const
{
    return m_announcement;
}

bool
SidelinkNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    NS_LOG_INFO(GetMac() << " queues " << "packet " << packet->GetUid() << " of "
                         << packet->GetSize() << " bytes" << " for " << destination);
    const Mac48Address peer = Mac48Address::ConvertFrom(destination);
    TrafficTag traffic;
    packet->PeekPacketTag(traffic);
    if (GetPeriodSlots(traffic) == 0 || radio::ClassOf(*packet, protocol) == TrafficClass::CONTROL)
    {
        const bool queued = Enqueue(m_queues[peer], packet, protocol, peer);
        Plan();
        return queued;
    }
    SduQueue alone;
    if (!Enqueue(alone, packet, protocol, peer))
    {
        return false;
    }
    if (!PlanPeriodic(alone, peer, traffic))
    {
        m_queues[peer].Push(alone.RemoveAll().front());
        Plan();
    }
    return true;
}

bool
SidelinkNetDevice::Withdraw(uint64_t uid)
{
    // A packet of a periodic flow waits alone in the block of its turn.
    const auto turn = std::ranges::find_if(m_grants.booked, [uid](const auto& entry) {
        const Ptr<TransportBlock>& block = entry.second.block;
        return block && block->attempts == 0 &&
               block->segments.front().sdu->packet->GetUid() == uid;
    });
    if (turn == m_grants.booked.end())
    {
        return std::ranges::any_of(m_queues,
                                   [&](auto& entry) { return WithdrawFrom(entry.second, uid); });
    }
    Grant grant = m_grants.booked.extract(turn).mapped();
    grant.event.Cancel();
    Abandon(*grant.block, DropReason::WITHDRAWN);
    return true;
}

void
SidelinkNetDevice::DoSwitchOn()
{
    m_switchedOnIn = CurrentSlot();
    PoolNetDevice::DoSwitchOn();
}

void
SidelinkNetDevice::DoSwitchOff()
{
    for (auto& [slot, grant] : m_grants.booked)
    {
        grant.event.Cancel();
        if (grant.block)
        {
            Abandon(*grant.block, DropReason::SWITCHED_OFF);
        }
    }
    for (auto& [peer, queue] : m_queues)
    {
        Abandon(queue, DropReason::SWITCHED_OFF);
    }
    m_grants = {};
    m_queues.clear();
    m_memory = {};
    PoolNetDevice::DoSwitchOff();
}

Time
SidelinkNetDevice::DoGetPermittedInterval(uint32_t bytes)
{
    return GetIntervalFor(bytes, m_mcs, 1 + m_blindRepeats);
}

Slot
SidelinkNetDevice::GetPeriodSlots(const TrafficTag& traffic) const
{
    if (m_reservationInterval.IsStrictlyPositive())
    {
        NS_ABORT_MSG_IF(SlotsIn(m_reservationInterval) < m_processingSlots,
                        "ReservationInterval must be 0, or at least ProcessingSlots long");
        return SlotsIn(m_reservationInterval);
    }
    const Slot slots = m_semiPersistent ? sidelink::ToIntervalSlots(traffic.period, NR_30_KHZ) : 0;
    return slots > m_processingSlots ? slots : 0;
}

void
SidelinkNetDevice::Plan()
{
    std::erase_if(m_queues, [](const auto& entry) { return entry.second.GetBytes() == 0; });
    for (const auto& [destination, queue] : m_queues)
    {
        PlanOnce(destination, queue);
    }
}

void
SidelinkNetDevice::PlanOnce(Mac48Address destination, const SduQueue& queue)
{
    const Slot now = CurrentSlot();
    m_grants.ReleasePeriodic(now, m_mostUnusedTurns);
    for (const TrafficClass trafficClass : TRAFFIC_CLASSES)
    {
        const bool control = trafficClass == TrafficClass::CONTROL;
        // A block takes control first, so any grant that comes soon enough serves it.
        const Sdu* next = queue.Peek(trafficClass);
        const Slot lastSlot =
            now + std::min(GetWindowSlots(trafficClass), next ? GetBudgetSlots(*next) : INT32_MAX);
        const uint8_t mcs = GetMcsFor(trafficClass);
        int64_t unplannedBytes = control ? queue.GetBytes(trafficClass) : queue.GetBytes();
        for (const auto& [slot, grant] : m_grants.booked)
        {
            if (!grant.block && grant.destination == destination && (slot <= lastSlot || !control))
            {
                unplannedBytes -=
                    GetPool().GetRoomBytes(grant.mcs.value_or(mcs), grant.resource.subchannels);
            }
        }
        const size_t processes = HARQ_PROCESSES - (control ? 0 : PROCESSES_KEPT_FOR_CONTROL);
        while (unplannedBytes > 0 && m_grants.booked.size() < processes)
        {
            const uint8_t subchannels = GetPool().GetSubchannelsFor(unplannedBytes, mcs);
            const uint8_t priority = next ? next->priority : DATA_PRIORITY;
            const auto choice = Select(
                {now + m_processingSlots,
                 lastSlot,
                 subchannels,
                 m_alignResources,
                 0,
                 std::min<uint32_t>(unplannedBytes, GetPool().GetRoomBytes(mcs, subchannels)),
                 mcs,
                 priority,
                 next ? SlotsIn(next->expiresAt) - 1 : lastSlot});
            if (!choice)
            {
                break; // Every slot has a grant, and using one plans again
            }
            Book({.resource = choice->resource,
                  .destination = destination,
                  .priority = priority,
                  .checkedIn = now,
                  .mcs = choice->mcs,
                  .powerDbm = choice->powerDbm});
            unplannedBytes -=
                GetPool().GetRoomBytes(choice->mcs.value_or(mcs), choice->resource.subchannels);
        }
    }
}

SidelinkNetDevice::Need
SidelinkNetDevice::GetPeriodicNeed(uint32_t bytes,
                                   Mac48Address destination,
                                   Slot periodSlots,
                                   Slot budgetSlots) const
{
    const Slot now = CurrentSlot();
    const bool isBeacon = IsGroup(destination) && m_reservationInterval.IsZero();
    const Slot lastSlots = std::min(periodSlots, budgetSlots);
    Slot windowSlots = std::min(lastSlots, SlotsIn(isBeacon ? m_broadcastWindow : m_dataWindow));
    if (IsGroup(destination))
    {
        windowSlots -= std::min(windowSlots / 2, m_blindRepeats * FARTHEST_ANNOUNCED_SLOTS);
    }
    return {now + m_processingSlots,
            now + windowSlots,
            GetPool().GetSubchannelsFor(bytes, m_mcs),
            (isBeacon && m_fixedBroadcastFormat) || m_alignResources,
            periodSlots,
            bytes,
            m_mcs,
            DATA_PRIORITY,
            now + lastSlots};
}

bool
SidelinkNetDevice::PlanPeriodic(SduQueue& alone,
                                Mac48Address destination,
                                const TrafficTag& traffic)
{
    const Slot periodSlots = GetPeriodSlots(traffic);
    Need need = GetPeriodicNeed(alone.GetBytes(),
                                destination,
                                periodSlots,
                                GetBudgetSlots(*alone.Peek(TrafficClass::DATA)));
    need.priority = traffic.priority;
    if (need.bytes > GetPool().GetRoomBytes(m_mcs, need.subchannels) ||
        m_grants.booked.size() >= HARQ_PROCESSES - PROCESSES_KEPT_FOR_CONTROL)
    {
        return false;
    }
    const Slot now = CurrentSlot();
    m_grants.ReleasePeriodic(now, m_mostUnusedTurns);
    Grant grant{.resource = {},
                .destination = destination,
                .priority = traffic.priority,
                .checkedIn = now};
    grant.periodic = m_grants.FindPeriodic(periodSlots, need.bytes, now + 1, need.lastSlot);
    if (grant.periodic)
    {
        const Slot turn = grant.periodic->GetTurnFrom(now + 1);
        grant.checkedIn = grant.periodic->resources.front().slot;
        grant.isAnnounced = turn == grant.checkedIn + periodSlots;
        grant.periodic->MoveTo(turn);
    }
    else if (const auto choice =
                 m_grants.periodic.size() < GrantBook::MOST_PERIODIC ? Select(need) : std::nullopt)
    {
        grant.periodic = m_grants.periodic.emplace_back(Create<PeriodicGrant>());
        grant.periodic->resources = {choice->resource};
        grant.periodic->periodSlots = periodSlots;
        grant.periodic->blocksLeft = choice->uses > 0 ? choice->uses : DrawBlockCount(periodSlots);
        grant.periodic->roomBytes =
            GetPool().GetRoomBytes(choice->mcs.value_or(m_mcs), choice->resource.subchannels);
        grant.periodic->choice = *choice;
    }
    else
    {
        return false;
    }
    const sidelink::Choice& choice = grant.periodic->choice;
    if (--grant.periodic->blocksLeft == 0 && choice.uses == 0 &&
        GetChoices().GetValue() < m_keepProbability)
    {
        grant.periodic->blocksLeft = DrawBlockCount(periodSlots);
    }
    grant.resource = grant.periodic->resources.front();
    grant.mcs = choice.mcs;
    grant.powerDbm = choice.powerDbm;
    const bool isFixed =
        IsGroup(destination) && m_reservationInterval.IsZero() && m_fixedBroadcastFormat;
    grant.block = FillBlock(alone, grant, m_lowerMcsToFill && !isFixed);
    Book(grant);
    return true;
}

uint32_t
SidelinkNetDevice::DrawBlockCount(Slot periodSlots)
{
    // TS 38.321 5.22.1.1: about a second's worth.
    const int64_t intervalMs = std::max<int64_t>(20, StartOf(periodSlots).GetMilliSeconds());
    const uint32_t scale = (100 + intervalMs - 1) / intervalMs;
    return GetChoices().GetInteger(5 * scale, 15 * scale);
}

uint8_t
SidelinkNetDevice::GetMcsFor(TrafficClass trafficClass) const
{
    return trafficClass == TrafficClass::CONTROL ? std::min(m_mcs, m_controlMcs) : m_mcs;
}

Slot
SidelinkNetDevice::GetWindowSlots(TrafficClass trafficClass) const
{
    return SlotsIn(trafficClass == TrafficClass::CONTROL ? m_controlWindow : m_dataWindow);
}

Slot
SidelinkNetDevice::GetBudgetSlots(const Sdu& sdu) const
{
    return std::max<Slot>(SlotsIn(sdu.lifetime) - 1, m_processingSlots);
}

void
SidelinkNetDevice::Book(Grant grant)
{
    const Time wait = StartOf(grant.resource.slot) - Simulator::Now();
    grant.event = Simulator::Schedule(wait, [this] { UseGrant(); });
    m_grants.booked.emplace(grant.resource.slot, grant);
}

} // namespace ns3
