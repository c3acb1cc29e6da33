#include "lte-v2x-net-device.h"

#include "mode4-selection.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{
using namespace radio;
using sidelink::Need;

NS_OBJECT_ENSURE_REGISTERED(LteV2xNetDevice);

namespace
{
constexpr Slot PROCESSING_SLOTS = 1;       // T1
constexpr Slot LONGEST_WINDOW_SLOTS = 100; // T2
constexpr Slot SENSING_SLOTS = 1000;
constexpr Slot FARTHEST_REPEAT_SLOTS = 15;
constexpr double LEAST_CANDIDATE_SHARE = 0.2;
constexpr size_t PROCESSES = 8;
constexpr size_t MOST_PERIODIC = 2;

bool
IsInterval(Slot slots)
{
    return slots == 20 || slots == 50 || (slots % 100 == 0 && slots > 0 && slots <= 1000);
}
} // namespace

TypeId
LteV2xNetDevice::GetTypeId()
{
    using Self = LteV2xNetDevice;
    static TypeId tid =
        TypeId("ns3::LteV2xNetDevice")
            .SetParent<PoolNetDevice>()
            .SetGroupName("LteV2x")
            .AddConstructor<Self>()
            .AddAttribute("Mcs",
                          "Up to 10 it is QPSK, and above that 16QAM.",
                          UintegerValue(8),
                          MakeUintegerAccessor(&Self::m_mcs),
                          MakeUintegerChecker<uint8_t>(0, LteV2xChannel::HIGHEST_MCS))
            .AddAttribute("BlindRepeats",
                          "With 1, each block is sent again within 15 subframes.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&Self::m_blindRepeats),
                          MakeUintegerChecker<uint8_t>(0, 1))
            .AddAttribute("DataWindow",
                          "T2 for a packet that gets no semi-persistent grant.",
                          TimeValue(MilliSeconds(20)),
                          MakeTimeAccessor(&Self::m_dataWindow),
                          MakeTimeChecker(MilliSeconds(20), MilliSeconds(100)))
            .AddAttribute("ReservationInterval",
                          "If not 0, all data gets semi-persistent grants of this period.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&Self::m_reservationInterval),
                          MakeTimeChecker(Time(0), Seconds(1)))
            .AddAttribute("RsrpThreshold",
                          "The RSRP in dBm above which a reservation is respected at first.",
                          DoubleValue(-128),
                          MakeDoubleAccessor(&Self::m_rsrpThresholdDbm),
                          MakeDoubleChecker<double>(-200, 0))
            .AddAttribute("KeepProbability",
                          "The chance that a semi-persistent grant is kept when its counter ends.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_keepProbability),
                          MakeDoubleChecker<double>(0, 0.8));
    return tid;
}

LteV2xChannel&
LteV2xNetDevice::GetPool() const
{
    return static_cast<LteV2xChannel&>(GetSlotChannel());
}

Ptr<ResourceSelection>
LteV2xNetDevice::MakeStandardSelection() const
{
    return CreateObject<Mode4Selection>();
}

Time
LteV2xNetDevice::DoGetPermittedInterval(uint32_t bytes)
{
    const int64_t leastMs = GetIntervalFor(bytes, m_mcs, 1 + m_blindRepeats).GetMilliSeconds();
    return MilliSeconds(leastMs > 50   ? std::max<int64_t>(100, leastMs)
                        : leastMs > 20 ? 50
                        : leastMs > 0  ? 20
                                       : 0);
}

const sidelink::Announcement&
LteV2xNetDevice::GetAnnouncement() const
{
    return m_announcement;
}

void
LteV2xNetDevice::Sense(const sidelink::Resource& resource,
                       const sidelink::Announcement& announcement,
                       double rsrpDbm)
{
    m_memory.ForgetBefore(resource.slot - SENSING_SLOTS);
    m_memory.NoteHeard(resource, announcement, rsrpDbm);
}

bool
LteV2xNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    const bool queued = Enqueue(m_queue, packet, protocol, Mac48Address::ConvertFrom(destination));
    Plan();
    return queued;
}

bool
LteV2xNetDevice::Withdraw(uint64_t uid)
{
    const auto first = std::ranges::find_if(m_booked, [uid](const auto& entry) {
        const TransportBlock& block = *entry.second.block;
        const auto& [sdu, bytes] = block.segments.front();
        return block.attempts == 0 && sdu->packet->GetUid() == uid &&
               bytes + sdu->unsentBytes == sdu->packet->GetSize();
    });
    if (first == m_booked.end())
    {
        return WithdrawFrom(m_queue, uid);
    }
    const Ptr<TransportBlock> block = first->second.block;
    std::erase_if(m_booked, [&](const auto& entry) {
        EventId event = entry.second.block == block ? entry.second.event : EventId();
        event.Cancel();
        return entry.second.block == block;
    });
    Abandon(*block, DropReason::WITHDRAWN);
    Plan();
    return true;
}

void
LteV2xNetDevice::DoSwitchOff()
{
    for (auto& [slot, booking] : std::exchange(m_booked, {}))
    {
        booking.event.Cancel();
        Abandon(*booking.block, DropReason::SWITCHED_OFF);
    }
    Abandon(m_queue, DropReason::SWITCHED_OFF);
    m_periodic.clear();
    m_memory = {};
    PoolNetDevice::DoSwitchOff();
}

void
LteV2xNetDevice::Plan()
{
    for (DropExpired(m_queue);
         m_queue.GetBytes() > 0 && m_booked.size() < PROCESSES * (1 + m_blindRepeats);)
    {
        const Sdu* control = m_queue.Peek(TrafficClass::CONTROL);
        const Sdu& sdu = control ? *control : *m_queue.Peek(TrafficClass::DATA);
        // The pieces of a packet go one after another.
        const bool awaitsPiece = std::ranges::any_of(m_booked, [&](const auto& entry) {
            const TransportBlock& block = *entry.second.block;
            return block.attempts == 0 && PeekPointer(block.segments.front().sdu) == &sdu;
        });
        const std::optional<Grant> grant = awaitsPiece ? std::nullopt : FindGrant(sdu);
        if (!grant)
        {
            return; // Each transmission plans again
        }
        const sidelink::Choice& choice = grant->choice;
        const uint8_t mcs = choice.mcs.value_or(m_mcs);
        const auto block = Create<TransportBlock>();
        block->destination = sdu.destination;
        GetPool().SetFormat(*block, mcs, choice.resource.subchannels);
        const sidelink::Announcement announcement{
            grant->blocksLeft > 0 || choice.reservesOn ? grant->periodSlots : 0,
            {},
            sdu.priority};
        block->segments =
            m_queue.Take(std::min(GetPool().GetRoomBytes(mcs, choice.resource.subchannels),
                                  sdu.unsentBytes + SUBHEADER_BYTES));
        Booking booking{block,
                        choice.resource,
                        choice.powerDbm.value_or(GetTxPowerDbm()),
                        announcement,
                        {}};
        if (grant->repeat)
        {
            Book({block, *grant->repeat, booking.powerDbm, announcement, {}});
            booking.announcement.retransmission = *grant->repeat;
        }
        Book(booking);
    }
}

Slot
LteV2xNetDevice::GetPeriodSlots(const Sdu& sdu) const
{
    const Slot givenSlots = m_reservationInterval.GetMilliSeconds();
    NS_ABORT_MSG_IF(!m_reservationInterval.IsZero() && !IsInterval(givenSlots),
                    "ReservationInterval must be 0, 20 ms, 50 ms or a multiple of 100 ms");
    TrafficTag traffic;
    sdu.packet->PeekPacketTag(traffic);
    const Slot slots = givenSlots > 0
                           ? givenSlots
                           : sidelink::ToIntervalSlots(traffic.period, GetPool().GetNumerology());
    const bool isWhole =
        !sdu.begun && sdu.unsentBytes + SUBHEADER_BYTES <=
                          GetPool().GetRoomBytes(m_mcs, GetPool().GetSubchannels());
    return IsInterval(slots) && isWhole && sdu.trafficClass == TrafficClass::DATA ? slots : 0;
}

Need
LteV2xNetDevice::MakeNeed(uint32_t bytes, Slot periodSlots, Slot budgetSlots) const
{
    const LteV2xChannel& pool = GetPool();
    const Slot now = pool.GetCurrentSlot();
    const uint8_t subchannels = pool.GetSubchannelsFor(bytes, m_mcs);
    const Slot lastSlots =
        std::max(PROCESSING_SLOTS,
                 periodSlots > 0 ? std::min(periodSlots, budgetSlots) : budgetSlots);
    const Slot windowSlots =
        std::min(lastSlots,
                 periodSlots > 0 ? LONGEST_WINDOW_SLOTS : m_dataWindow.GetMilliSeconds());
    return {{now,
             now + PROCESSING_SLOTS,
             now + windowSlots,
             subchannels,
             pool.GetSubchannels(),
             1,
             periodSlots,
             periodSlots,
             m_rsrpThresholdDbm,
             LEAST_CANDIDATE_SHARE,
             [this](Slot slot) { return IsFree(slot); }},
            std::min(bytes, pool.GetRoomBytes(m_mcs, subchannels)),
            m_mcs,
            DATA_PRIORITY,
            now + lastSlots};
}

std::optional<LteV2xNetDevice::Grant>
LteV2xNetDevice::FindGrant(const Sdu& sdu)
{
    const Slot now = GetPool().GetCurrentSlot();
    // One whose turn has passed unused has announced nothing, and is given up.
    std::erase_if(m_periodic, [now](const Grant& grant) {
        return grant.blocksLeft == 0 || now >= grant.choice.resource.slot + grant.periodSlots;
    });
    const Slot budgetSlots = sdu.begun ? LONGEST_WINDOW_SLOTS
                                       : GetPool().GetNumerology().SlotsIn(sdu.expiresAt) - now - 1;
    const Slot periodSlots = GetPeriodSlots(sdu);
    Need need = MakeNeed(sdu.unsentBytes + SUBHEADER_BYTES, periodSlots, budgetSlots);
    auto kept = std::ranges::find_if(m_periodic, [&](const Grant& grant) {
        const sidelink::Choice& choice = grant.choice;
        return grant.periodSlots == periodSlots &&
               choice.resource.slot + periodSlots <= need.window.lastSlot &&
               !m_booked.contains(choice.resource.slot + periodSlots) &&
               !(grant.repeat && m_booked.contains(grant.repeat->slot + periodSlots)) &&
               GetPool().GetRoomBytes(choice.mcs.value_or(m_mcs), choice.resource.subchannels) >=
                   need.bytes;
    });
    if (kept != m_periodic.end())
    {
        kept->choice.resource.slot += periodSlots;
        if (kept->repeat)
        {
            kept->repeat->slot += periodSlots;
        }
    }
    else
    {
        need = m_periodic.size() < MOST_PERIODIC
                   ? need
                   : MakeNeed(sdu.unsentBytes + SUBHEADER_BYTES, 0, budgetSlots);
        need.priority = sdu.priority;
        std::optional<Grant> grant = SelectGrant(need);
        if (!grant || grant->periodSlots == 0)
        {
            return grant;
        }
        grant->blocksLeft =
            grant->choice.uses > 0 ? grant->choice.uses : DrawBlockCount(periodSlots);
        kept = m_periodic.insert(m_periodic.end(), *grant);
    }
    if (--kept->blocksLeft == 0 && kept->choice.uses == 0 &&
        GetChoices().GetValue() < m_keepProbability)
    {
        kept->blocksLeft = DrawBlockCount(periodSlots);
    }
    return *kept;
}

std::optional<LteV2xNetDevice::Grant>
LteV2xNetDevice::SelectGrant(Need need)
{
    m_memory.ForgetBefore(need.window.now - SENSING_SLOTS);
    sidelink::SensingView view(*this, m_memory, need);
    const std::optional<sidelink::Choice> choice = Choose(view);
    if (!choice)
    {
        return std::nullopt;
    }
    Grant grant{*choice, std::nullopt, need.window.ownPeriodSlots};
    if (m_blindRepeats > 0)
    {
        need.isRepeat = true;
        need.window.firstSlot = choice->resource.slot + 1;
        need.window.lastSlot = need.deadlineSlot = choice->resource.slot + FARTHEST_REPEAT_SLOTS;
        need.window.subchannels = choice->resource.subchannels;
        sidelink::SensingView ofRepeat(*this, m_memory, need);
        const std::optional<sidelink::Choice> repeat = Choose(ofRepeat);
        grant.repeat = repeat ? std::optional(repeat->resource) : std::nullopt;
    }
    return grant;
}

void
LteV2xNetDevice::Look(Slot periodSlots, const std::function<void(sidelink::SensingView&)>& see)
{
    sidelink::SensingView view(*this,
                               m_memory,
                               MakeNeed(GetLatestBytes(), periodSlots, periodSlots));
    see(view);
}

uint32_t
LteV2xNetDevice::DrawBlockCount(Slot periodSlots) const
{
    const uint32_t scale = std::max<Slot>(1, 100 / periodSlots); // TS 36.321 5.14.1.1
    return GetChoices().GetInteger(5 * scale, 15 * scale);
}

bool
LteV2xNetDevice::Grant::Takes(Slot slot) const
{
    return (slot - choice.resource.slot) % periodSlots == 0 ||
           (repeat && (slot - repeat->slot) % periodSlots == 0);
}

bool
LteV2xNetDevice::IsFree(Slot slot) const
{
    return !m_booked.contains(slot) && std::ranges::none_of(m_periodic, [slot](const Grant& grant) {
        return grant.Takes(slot);
    });
}

void
LteV2xNetDevice::Book(Booking booking)
{
    const Time wait = GetPool().GetNumerology().StartOf(booking.resource.slot) - Simulator::Now();
    booking.event = Simulator::Schedule(wait, &LteV2xNetDevice::Transmit, this);
    m_booked.emplace(booking.resource.slot, booking);
}

void
LteV2xNetDevice::Transmit()
{
    LteV2xChannel& pool = GetPool();
    const Slot now = pool.GetCurrentSlot();
    const Booking booking = m_booked.extract(now).mapped();
    m_announcement = booking.announcement;
    pool.Transmit(
        {this,
         booking.block,
         LinkKind::SIDELINK,
         static_cast<uint16_t>(booking.resource.firstSubchannel * pool.GetSubchannelPrbs()),
         booking.powerDbm,
         pool.GetElementShare(*booking.block),
         m_announcement.retransmission.subchannels > 0});
    NoteSending(now);
    m_memory.ForgetBefore(now - SENSING_SLOTS);
    m_memory.NoteDeaf(now);
}

bool
LteV2xNetDevice::RepeatsBroadcast(const Transmission&, bool)
{
    // Later, since a packet's last piece is known by none of it being left in the queue.
    Simulator::ScheduleNow(&LteV2xNetDevice::Plan, this);
    return m_announcement.retransmission.subchannels > 0;
}

void
LteV2xNetDevice::NotifyOutcome(const Transmission& transmission, const Reception& reception)
{
    if (!RepeatsBroadcast(transmission, false))
    {
        Abandon(*transmission.block,
                reception.outcome == Outcome::RECEIVER_GONE ? DropReason::RECEIVER_GONE
                                                            : DropReason::RETRIES_EXHAUSTED);
    }
}

} // namespace ns3
