#include "sidelink-channel.h"

#include "sidelink-net-device.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mcs-table.h"
#include "ns3/transport-block-size.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3
{
using namespace radio;
using sidelink::PastTransmission;

NS_OBJECT_ENSURE_REGISTERED(SidelinkChannel);

namespace
{
constexpr uint16_t CONTROL_PRBS = 10;
constexpr Slot FEEDBACK_GAP_SLOTS = 2;
constexpr Slot FEEDBACK_PROCESSING_SLOTS = 2;
} // namespace

TypeId
SidelinkChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::SidelinkChannel")
            .SetParent<PoolChannel>()
            .SetGroupName("Sidelink")
            .AddConstructor<SidelinkChannel>()
            .AddAttribute("Subchannels",
                          "The number of subchannels in the pool.",
                          UintegerValue(5),
                          MakeUintegerAccessor(&SidelinkChannel::m_subchannels),
                          MakeUintegerChecker<uint8_t>(1, MOST_SUBCHANNELS))
            .AddAttribute("SubchannelPrbs",
                          "The resource blocks in a subchannel.",
                          UintegerValue(10),
                          MakeUintegerAccessor(&SidelinkChannel::m_subchannelPrbs),
                          MakeUintegerChecker<uint16_t>(CONTROL_PRBS, 100))
            .AddAttribute("FeedbackPeriod",
                          "Slots between HARQ feedback occasions; with 0, a block is sent once.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&SidelinkChannel::m_feedbackPeriodSlots),
                          MakeUintegerChecker<uint8_t>(0, 4))
            .AddAttribute("ControlSinr",
                          "The SINR in dB from which a control message is decoded.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&SidelinkChannel::SetControlSinrDb,
                                             &SidelinkChannel::GetControlSinrDb),
                          MakeDoubleChecker<double>())
            .AddAttribute("InBandEmission",
                          "Whether a transmission leaks into the other subchannels of its slot.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&SidelinkChannel::m_hasInBandEmission),
                          MakeBooleanChecker())
            .AddAttribute("EmissionMargin",
                          "The dB by which that stays below the standard's limit.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&SidelinkChannel::m_emissionMarginDb),
                          MakeDoubleChecker<double>(0, 100))
            .AddAttribute("BusyThreshold",
                          "The power in dBm, noise included, above which a subchannel is busy.",
                          DoubleValue(-94),
                          MakeDoubleAccessor(&SidelinkChannel::m_busyThresholdDbm),
                          MakeDoubleChecker<double>(-112, -22));
    return tid;
}

void
SidelinkChannel::DoDispose()
{
    m_reservations = {};
    m_feedback.clear();
    m_slot = nullptr;
    SlotChannel::DoDispose();
}

uint32_t
SidelinkChannel::GetRoomBytes(uint8_t mcs, uint8_t subchannels) const
{
    const uint16_t prbs = subchannels * m_subchannelPrbs;
    const bool leavesFeedback = m_feedbackPeriodSlots == 1;
    Room& room = m_rooms.at(subchannels).at(mcs);
    if (room.prbs != prbs || room.leavesFeedback != leavesFeedback)
    {
        const uint32_t bits =
            TransportBlockBits(mcs, SidelinkResourceElements(mcs, prbs, leavesFeedback));
        room = {prbs, leavesFeedback, std::max(bits / 8, HEADER_BYTES) - HEADER_BYTES};
    }
    return room.bytes;
}

double
SidelinkChannel::GetElementShare(Slot slot, const TransportBlock& block) const
{
    if (m_feedbackPeriodSlots < 2 || slot % m_feedbackPeriodSlots != 0)
    {
        return 1;
    }
    return static_cast<double>(SidelinkResourceElements(block.mcs, block.prbs, true)) /
           SidelinkResourceElements(block.mcs, block.prbs, false);
}

bool
SidelinkChannel::HasFeedback() const
{
    return m_feedbackPeriodSlots > 0;
}

Slot
SidelinkChannel::GetFeedbackSlot(Slot sentIn) const
{
    const Slot period = m_feedbackPeriodSlots;
    return (sentIn + FEEDBACK_GAP_SLOTS + period - 1) / period * period;
}

Slot
SidelinkChannel::GetFirstRepeatSlot(Slot sentIn) const
{
    return GetFeedbackSlot(sentIn) + FEEDBACK_PROCESSING_SLOTS;
}

bool
SidelinkChannel::IsNoticed(const Reception& reception) const
{
    return reception.outcome == Outcome::DELIVERED || reception.sinrDb >= m_controlSinrDb;
}

void
SidelinkChannel::AwaitFeedback(sidelink::Feedback feedback)
{
    const Slot slot = GetFeedbackSlot(CurrentSlot());
    std::vector<sidelink::Feedback>& occasion = m_feedback[slot];
    if (occasion.empty())
    {
        const Time end = StartOf(slot) + NR_30_KHZ.GetDecisionTime() + NanoSeconds(1);
        Simulator::Schedule(end - Simulator::Now(), [this] { EndFeedback(); });
    }
    occasion.push_back(std::move(feedback));
}

void
SidelinkChannel::EndFeedback()
{
    std::vector<sidelink::Feedback> occasion =
        std::move(m_feedback.extract(CurrentSlot()).mapped());
    std::erase_if(occasion, [this](const sidelink::Feedback& feedback) {
        return Find(feedback.askerAddress) != feedback.asker;
    });
    const std::vector<bool> areHeard =
        sidelink::FindHeard(occasion, &SidelinkNetDevice::DrawWhetherToAnswer);
    for (size_t i = 0; i < occasion.size(); ++i)
    {
        if (occasion[i].isAck)
        {
            occasion[i].asker->NotifyAck(occasion[i].used, areHeard[i]);
        }
    }
}

const sidelink::ReservationLog&
SidelinkChannel::GetReservations()
{
    RefreshLocalMeans();
    if (std::exchange(m_loggedReachRevision, GetReachRevision()) != GetReachRevision())
    {
        m_reservations.UpdateReaches([this](uint32_t place) { return GetReach(place); });
    }
    return m_reservations;
}

void
SidelinkChannel::BeginDecisions()
{
    PoolChannel::BeginDecisions();
    m_reservations.ForgetBefore(CurrentSlot());
    m_slot = Create<sidelink::PastSlot>();
    m_slot->transmissions.reserve(GetOnAir().size());
    for (size_t place = 0; place < GetOnAir().size(); ++place)
    {
        const Transmission& transmission = GetOnAir()[place];
        auto& sender = static_cast<SidelinkNetDevice&>(*transmission.sender);
        m_slot->Add({&sender,
                     static_cast<uint32_t>(sender.GetPlace()),
                     sender.GetMac(),
                     FromDb(transmission.powerDbm) / transmission.block->prbs,
                     m_placed[place].resource,
                     m_placed[place].emissionShares});
        m_reservations.Add(m_slot, place, GetReach(sender.GetPlace()), sender.GetAnnouncement());
    }
}

const DiscIndex&
SidelinkChannel::GetReachesOf(const sidelink::PastSlot& slot) const
{
    if (std::exchange(slot.reachRevision, GetReachRevision()) != GetReachRevision())
    {
        slot.reaches.Clear();
        for (const PastTransmission& past : slot.transmissions)
        {
            slot.reaches.Add(GetReach(past.senderPlace));
        }
    }
    return slot.reaches;
}

std::optional<double>
SidelinkChannel::Sense(const sidelink::LoggedReservation& reservation,
                       SlotNetDevice& listener) const
{
    const double perPrbMw =
        reservation.perPrbMw * GetLocalMeanGain(reservation.senderPlace, listener);
    double roomMw = perPrbMw / m_controlSinr - listener.GetNoisePerPrbMw();
    if (roomMw < 0)
    {
        return std::nullopt;
    }
    const std::vector<PastTransmission>& all = reservation.madeIn->transmissions;
    const PastTransmission& wanted = reservation.GetTransmission();
    if (reservation.madeIn->WasSending(listener) || wanted.sender->GetMac() != wanted.address)
    {
        return std::nullopt;
    }
    if (all.size() > 1)
    {
        GetReachesOf(*reservation.madeIn)
            .AnyOverlapping(GetReach(listener.GetPlace()), [&](size_t place) {
                const double share = all[place].emissionShares[wanted.resource.firstSubchannel];
                if (place != reservation.place && share > 0)
                {
                    roomMw -= share * all[place].perPrbMw *
                              GetLocalMeanGain(all[place].senderPlace, listener);
                }
                return roomMw < 0;
            });
    }
    return roomMw >= 0 ? std::optional(ToDb(perPrbMw / 12)) : std::nullopt;
}

} // namespace ns3
