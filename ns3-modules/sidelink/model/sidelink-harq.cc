// How a terminal uses a grant, and repeats a block (TS 38.321 5.22.1.3).

#include "sidelink-net-device.h"

#include "ns3/abort.h"

#include <algorithm>

namespace ns3
{
using namespace radio;
using sidelink::FARTHEST_ANNOUNCED_SLOTS;
using sidelink::Grant;
using sidelink::Resource;

namespace
{
TrafficClass
ClassOf(const TransportBlock& block)
{
    return block.segments.front().sdu->trafficClass;
}
} // namespace

std::optional<Resource>
SidelinkNetDevice::BookAgain(const Grant& used, Slot firstSlot, Slot lastSlot, bool isAnnounced)
{
    const TrafficClass trafficClass = used.block                          ? ClassOf(*used.block)
                                      : used.priority == CONTROL_PRIORITY ? TrafficClass::CONTROL
                                                                          : TrafficClass::DATA;
    const Slot widthSlots = GetWindowSlots(trafficClass) - m_processingSlots;
    for (Slot first = firstSlot; first <= lastSlot; first += widthSlots + 1)
    {
        if (const auto choice = Select({.firstSlot = first,
                                        .lastSlot = std::min(first + widthSlots, lastSlot),
                                        .subchannels = used.resource.subchannels,
                                        .isAligned = m_alignResources,
                                        .priority = used.priority}))
        {
            Book({choice->resource,
                  used.destination,
                  used.block,
                  nullptr,
                  used.priority,
                  isAnnounced,
                  CurrentSlot(),
                  {},
                  used.mcs,
                  used.powerDbm});
            return choice->resource;
        }
    }
    return std::nullopt;
}

std::optional<Resource>
SidelinkNetDevice::BookAnnounced(const Grant& used, Slot firstSlot)
{
    const Slot now = CurrentSlot();
    const Slot lastSlot = now + FARTHEST_ANNOUNCED_SLOTS;
    const size_t attempt = used.block->attempts;
    if (!used.periodic || attempt > used.periodic->resources.size())
    {
        return BookAgain(used, firstSlot, lastSlot, true);
    }
    // The repeats of the first turn become part of the grant.
    std::vector<Resource>& resources = used.periodic->resources;
    if (attempt == resources.size())
    {
        const bool isAligned =
            m_alignResources || (m_fixedBroadcastFormat && IsGroup(used.destination));
        const auto choice = Select({firstSlot,
                                    lastSlot,
                                    used.resource.subchannels,
                                    isAligned,
                                    used.periodic->periodSlots});
        if (!choice)
        {
            return std::nullopt;
        }
        resources.push_back(choice->resource);
        resources.back().slot += resources[attempt - 1].slot - now; // The next turn may be claimed
    }
    Grant repeat = used;
    repeat.resource = resources[attempt];
    repeat.resource.slot += now - resources[attempt - 1].slot;
    repeat.isAnnounced = true;
    if (repeat.resource.slot < firstSlot || m_grants.booked.contains(repeat.resource.slot))
    {
        return BookAgain(used, firstSlot, lastSlot, true);
    }
    Book(repeat);
    return repeat.resource;
}

void
SidelinkNetDevice::UseGrant()
{
    const Slot now = CurrentSlot();
    Grant grant = m_grants.booked.extract(now).mapped();
    if (MustGiveWay(grant) &&
        BookAgain(grant, now + m_processingSlots, now + SlotsIn(m_dataWindow), false))
    {
        if (grant.periodic)
        {
            grant.periodic->blocksLeft = 0;
        }
        return;
    }
    if (!grant.block)
    {
        grant.block = FillBlock(m_queues[grant.destination], grant, m_lowerMcsToFill);
    }
    if (grant.block)
    {
        Transmit(grant);
    }
    Plan();
}

Ptr<TransportBlock>
SidelinkNetDevice::FillBlock(SduQueue& queue, const Grant& grant, bool lowersMcs)
{
    DropExpired(queue);
    const uint32_t waitingBytes = queue.GetBytes();
    if (waitingBytes == 0)
    {
        return nullptr;
    }
    const auto block = Create<TransportBlock>();
    const uint8_t subchannels = grant.resource.subchannels;
    block->destination = grant.destination;
    block->prbs = subchannels * GetPool().GetSubchannelPrbs();
    const bool control = queue.GetBytes(TrafficClass::CONTROL) > 0;
    block->mcs =
        grant.mcs.value_or(GetMcsFor(control ? TrafficClass::CONTROL : TrafficClass::DATA));
    while (lowersMcs && !grant.mcs && block->mcs > 0 &&
           GetPool().GetRoomBytes(block->mcs - 1, subchannels) >= waitingBytes)
    {
        --block->mcs;
    }
    block->segments = queue.Take(GetPool().GetRoomBytes(block->mcs, subchannels));
    return block->segments.empty() ? nullptr : block;
}

void
SidelinkNetDevice::Transmit(const Grant& grant)
{
    const Slot now = grant.resource.slot;
    TransportBlock& block = *grant.block;
    const bool isGroupData = IsGroup(block.destination) && ClassOf(block) == TrafficClass::DATA;
    const bool repeatsBlindly = isGroupData && block.attempts < m_blindRepeats;
    const double nackRangeM = isGroupData ? m_nackRangeM : 0;
    NS_ABORT_MSG_IF(nackRangeM > 0 && !GetPool().HasFeedback(),
                    "NackRange needs feedback; give a FeedbackPeriod of 1 or more");
    GetPool().Transmit(
        {this,
         grant.block,
         LinkKind::SIDELINK,
         static_cast<uint16_t>(grant.resource.firstSubchannel * GetPool().GetSubchannelPrbs()),
         grant.powerDbm.value_or(GetTxPowerDbm()),
         GetPool().GetElementShare(now, block),
         repeatsBlindly || nackRangeM > 0,
         nackRangeM});
    NoteSending(now);
    m_latest = grant;
    m_latest.priority = block.segments.front().sdu->priority;
    const bool goesOn =
        grant.periodic && (grant.periodic->blocksLeft > 0 || grant.periodic->choice.reservesOn);
    m_announcement = {goesOn ? grant.periodic->periodSlots : 0, {}, m_latest.priority};
    m_memory.ForgetBefore(now - SlotsIn(m_sensingWindow));
    m_memory.NoteDeaf(now);
    if (repeatsBlindly)
    {
        m_announcement.retransmission = BookAnnounced(m_latest, now + 1).value_or(Resource{});
    }
    else if (m_reserveRetransmission && CanRepeat(block))
    {
        m_announcement.retransmission =
            BookAnnounced(m_latest, GetPool().GetFirstRepeatSlot(now)).value_or(Resource{});
    }
}

bool
SidelinkNetDevice::CanRepeat(const TransportBlock& block) const
{
    return !IsGroup(block.destination) && GetPool().HasFeedback() && HasAttemptsLeft(block);
}

bool
SidelinkNetDevice::BookRepeatOnFeedback()
{
    const Slot now = CurrentSlot();
    return BookAgain(m_latest, GetPool().GetFirstRepeatSlot(now), now + SlotsIn(Seconds(1)), false)
        .has_value();
}

bool
SidelinkNetDevice::RepeatsBroadcast(const Transmission& transmission, bool wasNacked)
{
    return m_announcement.retransmission.subchannels > 0 ||
           (wasNacked && HasAttemptsLeft(*transmission.block) && BookRepeatOnFeedback());
}

void
SidelinkNetDevice::NotifyOutcome(const Transmission& transmission, const Reception& reception)
{
    const bool isAck = reception.outcome == Outcome::DELIVERED;
    if (SidelinkChannel& pool = GetPool(); pool.HasFeedback())
    {
        auto* receiver = static_cast<SidelinkNetDevice*>(reception.receiver);
        pool.AwaitFeedback(
            {this, GetMac(), pool.IsNoticed(reception) ? receiver : nullptr, isAck, m_latest});
    }
    if (isAck || m_announcement.retransmission.subchannels > 0)
    {
        return;
    }
    if (CanRepeat(*transmission.block))
    {
        if (!BookRepeatOnFeedback())
        {
            Abandon(*transmission.block, DropReason::EXPIRED);
        }
    }
    else if (!transmission.block->isDelivered)
    {
        RecoverOrAbandon(*transmission.block, reception.outcome, [this](const Segment& lost) {
            m_queues[lost.sdu->destination].PutBack(lost);
            Plan();
        });
    }
}

bool
SidelinkNetDevice::DrawWhetherToAnswer()
{
    return GetChoices().GetValue() < 0.5;
}

void
SidelinkNetDevice::NotifyAck(const Grant& used, bool isHeard)
{
    const auto repeat = std::ranges::find(m_grants.booked, used.block, [](const auto& entry) {
        return entry.second.block;
    });
    if (isHeard && repeat != m_grants.booked.end())
    {
        repeat->second.event.Cancel();
        m_grants.booked.erase(repeat);
        Plan();
    }
    else if (!isHeard && repeat == m_grants.booked.end() && CanRepeat(*used.block))
    {
        const Slot firstSlot = GetPool().GetFirstRepeatSlot(used.resource.slot);
        BookAgain(used, firstSlot, firstSlot + SlotsIn(Seconds(1)), false);
    }
}

} // namespace ns3
