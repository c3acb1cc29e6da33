#include "slot-channel.h"

#include "ns3/log.h"

#include "mcs-table.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/pointer.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("SlotRadio");
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(SlotChannel);

namespace
{
// For each receiver of each frame, so in single precision, as the tables have them.
double
QuickToDb(double ratio)
{
    return 3.010299957F * std::log2(static_cast<float>(ratio));
}

double
QuickFromDb(double decibels)
{
    return std::exp2(static_cast<float>(decibels) * 0.3321928095F);
}
} // namespace

TypeId
SlotChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::SlotChannel")
            .SetParent<RadioChannel>()
            .SetGroupName("SlotRadio")
            .AddAttribute("PropagationLossModel",
                          "The loss between any two radios.",
                          PointerValue(),
                          MakePointerAccessor(&SlotChannel::SetPropagationLossModel,
                                              &SlotChannel::GetLossModel),
                          MakePointerChecker<PropagationLossModel>())
            .AddAttribute("MinBroadcastSnr",
                          "The SNR in dB below which a radio is not a receiver of a broadcast.",
                          DoubleValue(-3),
                          MakeDoubleAccessor(&SlotChannel::m_leastBroadcastSnrDb),
                          MakeDoubleChecker<double>())
            .AddAttribute("ImplementationLoss",
                          "The dB of SINR that a block needs beyond an ideal receiver's.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&SlotChannel::m_implementationLossDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddTraceSource("Frame",
                            "A packet, or piece of one, was on the air.",
                            MakeTraceSourceAccessor(&SlotChannel::m_frameTrace),
                            "ns3::SlotChannel::FrameCallback");
    return tid;
}

void
SlotChannel::DoDispose()
{
    SetLocalMeanLossModel(nullptr, {});
    m_radios.clear();
    m_reaches.Clear();
    m_byAddress.clear();
    m_lastFound.assign(1, nullptr);
    m_onAir.clear();
    RadioChannel::DoDispose();
}

std::size_t
SlotChannel::GetNDevices() const
{
    return m_radios.size();
}

Ptr<NetDevice>
SlotChannel::GetDevice(std::size_t index) const
{
    return m_radios.at(index);
}

void
SlotChannel::SetPropagationLossModel(Ptr<PropagationLossModel> loss)
{
    m_loss = loss;
    SetLocalMeanLossModel(nullptr, {});
    for (size_t place = 0; place < m_reaches.GetCount(); ++place)
    {
        m_reaches.Set(place, {});
    }
    ++m_reachRevision;
}

Ptr<PropagationLossModel>
SlotChannel::GetLossModel() const
{
    return m_loss;
}

void
SlotChannel::SetLocalMeanLossModel(Ptr<PropagationLossModel> loss,
                                   std::function<uint64_t()> getRevision)
{
    m_localMeanLoss = loss;
    m_getRevision = std::move(getRevision);
    m_gainsRevision.reset();
}

void
SlotChannel::RefreshLocalMeans()
{
    constexpr size_t MOST_GAINS_A_ROW = 1024;
    const uint64_t revision = m_getRevision ? m_getRevision() : 0;
    if (revision == m_gainsRevision && m_knownGains.size() == m_radios.size())
    {
        return;
    }
    m_gainsRevision = revision;
    m_gainsAge = m_gainsAge % UINT16_MAX + 1;
    m_knownGains.resize(m_radios.size());
    const size_t length = std::min(std::bit_ceil(m_radios.size()), MOST_GAINS_A_ROW);
    for (std::vector<KnownGain>& row : m_knownGains)
    {
        if (row.size() != length || m_gainsAge == 1)
        {
            row.assign(length, {});
        }
    }
}

float
SlotChannel::FindLocalMeanGain(SlotNetDevice& sender, SlotNetDevice& listener) const
{
    const double gainDb =
        sender.IsLinkUp() ? GetLocalMeanPowerDbm(0, sender, listener) : OUT_OF_RANGE_DBM;
    return gainDb < NO_SIGNAL_DBM ? 0 : static_cast<float>(QuickFromDb(gainDb));
}

void
SlotChannel::SetReach(const RadioNetDevice& radio, const Disc& reach)
{
    const auto& device = static_cast<const SlotNetDevice&>(radio);
    NS_ASSERT_MSG(PeekPointer(device.m_channel) == this, "The radio is on another channel");
    m_reaches.Set(device.m_place, reach);
    ++m_reachRevision;
}

void
SlotChannel::Add(Ptr<SlotNetDevice> device)
{
    NS_ABORT_MSG_UNLESS(m_loss, "Give the channel a propagation loss model before its radios");
    device->m_place = m_radios.size();
    m_radios.push_back(device);
    m_reaches.Add({});
    m_rows.emplace_back();
    m_lastFound.resize(std::bit_ceil(4 * m_radios.size()));
    Readdress(PeekPointer(device), device->GetMac());
}

void
SlotChannel::Readdress(SlotNetDevice* device, Mac48Address old)
{
    if (const auto entry = m_byAddress.find(NumberOf(old));
        entry != m_byAddress.end() && entry->second == device)
    {
        m_byAddress.erase(entry);
    }
    const uint64_t number = NumberOf(device->GetMac());
    m_byAddress[number] = device;
    m_lastFound[number & (m_lastFound.size() - 1)] = device;
}

SlotNetDevice*
SlotChannel::Find(Mac48Address address) const
{
    const uint64_t number = NumberOf(address);
    SlotNetDevice*& radio = m_lastFound[number & (m_lastFound.size() - 1)];
    if (!radio || NumberOf(radio->GetMac()) != number)
    {
        const auto entry = m_byAddress.find(number);
        radio = entry == m_byAddress.end() ? nullptr : entry->second;
    }
    return radio && radio->IsLinkUp() ? radio : nullptr;
}

std::vector<SlotNetDevice*>
SlotChannel::ListNeighbours(const SlotNetDevice& sender) const
{
    std::vector<SlotNetDevice*> neighbours;
    neighbours.reserve(std::min<size_t>(m_radios.size(), 512));
    m_reaches.AnyOverlapping(m_reaches[sender.m_place], [&](size_t place) {
        if (place != sender.m_place)
        {
            neighbours.push_back(PeekPointer(m_radios[place]));
        }
        return false;
    });
    return neighbours;
}

void
SlotChannel::Transmit(const Transmission& transmission)
{
    NS_LOG_INFO(transmission.sender->GetMac() << " sends to " << transmission.block->destination
                                              << " in slot " << GetCurrentSlot());
    NS_ASSERT_MSG(Simulator::Now() == m_numerology.StartOf(GetCurrentSlot()),
                  "Not the start of a slot");
    transmission.sender->m_lastSentIn = GetCurrentSlot();
    if (++transmission.block->attempts == 1 && IsGroup(transmission.block->destination))
    {
        for (const Segment& segment : transmission.block->segments)
        {
            ++segment.sdu->openBlocks;
        }
    }
    m_onAir.push_back(transmission);
    if (!m_endOfSlot.IsPending())
    {
        m_endOfSlot = Simulator::Schedule(m_numerology.GetDecisionTime(), [this] { EndSlot(); });
    }
}

std::vector<Transmission>
SlotChannel::CutOff(const SlotNetDevice* sender)
{
    const auto others = std::stable_partition(m_onAir.begin(), m_onAir.end(), [&](const auto& on) {
        return on.sender != sender;
    });
    std::vector<Transmission> cut(others, m_onAir.end());
    m_onAir.erase(others, m_onAir.end());
    return cut;
}

void
SlotChannel::EndSlot()
{
    // The order fixes which random draw each block gets at a receiver.
    std::ranges::sort(m_onAir, {}, [](const Transmission& transmission) {
        return std::pair(NumberOf(transmission.sender->GetMac()), transmission.firstPrb);
    });
    m_decidedSlot = GetCurrentSlot();
    m_arrivals.clear();
    m_reachesOnAir.Clear();
    for (const Transmission& transmission : m_onAir)
    {
        m_reachesOnAir.Add(m_reaches[transmission.sender->m_place]);
    }
    BeginDecisions();
    for (const Transmission& transmission : m_onAir)
    {
        FindReceptions(transmission);
        if (IsGroup(transmission.block->destination))
        {
            Deliver(transmission, !transmission.sender->RepeatsBroadcast(transmission, m_isNacked));
        }
        else
        {
            Deliver(transmission, true);
            transmission.block->isDelivered |= m_receptions.front().outcome == Outcome::DELIVERED;
            transmission.sender->NotifyOutcome(transmission, m_receptions.front());
        }
    }
    m_onAir.clear();
}

SlotChannel::Arrival
SlotChannel::GetArrival(const Transmission& transmission, SlotNetDevice& receiver)
{
    Row& row = m_rows[receiver.m_place];
    if (row.slot != m_decidedSlot)
    {
        row = {m_decidedSlot};
    }
    for (uint32_t known = row.latest; known != NONE; known = m_arrivals[known].earlier)
    {
        if (m_arrivals[known].of == &transmission)
        {
            return m_arrivals[known].arrival;
        }
    }
    Arrival arrival{GetRxPowerDbm(transmission.powerDbm, *transmission.sender, receiver)};
    if (arrival.rssDbm >= NO_SIGNAL_DBM)
    {
        arrival.overNoise =
            QuickFromDb(arrival.rssDbm) / (transmission.block->prbs * receiver.GetNoisePerPrbMw());
    }
    m_arrivals.push_back({arrival, &transmission, std::exchange(row.latest, m_arrivals.size())});
    return arrival;
}

void
SlotChannel::FindReceptions(const Transmission& transmission)
{
    TransportBlock& block = *transmission.block;
    m_receptions.clear();
    m_isNacked = false;
    m_puncturing = transmission.elementShare < 1
                       ? FromDb(-PuncturingLossDb(block.mcs, transmission.elementShare))
                       : 1;
    if (!IsGroup(block.destination))
    {
        SlotNetDevice* receiver = Find(block.destination);
        m_receptions.push_back(
            receiver ? Decode(transmission, *receiver, GetArrival(transmission, *receiver))
                     : Reception{block.destination});
        return;
    }
    if (transmission.mayBeRepeated || block.attempts > 1)
    {
        block.combinedSinrs.resize(m_radios.size());
    }
    const double leastSnr = FromDb(m_leastBroadcastSnrDb);
    ForEachNeighbour(*transmission.sender, [&](SlotNetDevice& receiver) {
        if (!block.combinedSinrs.empty() && std::isinf(block.combinedSinrs[receiver.m_place]))
        {
            return;
        }
        if (const Arrival arrival = GetArrival(transmission, receiver);
            arrival.overNoise > 0 && arrival.overNoise >= leastSnr)
        {
            m_receptions.push_back(Decode(transmission, receiver, arrival));
        }
    });
}

Reception
SlotChannel::Decode(const Transmission& transmission,
                    SlotNetDevice& receiver,
                    const Arrival& arrival)
{
    TransportBlock& block = *transmission.block;
    Reception reception{receiver.GetMac(), &receiver, Outcome::OUT_OF_RANGE};
    if (arrival.rssDbm < NO_SIGNAL_DBM)
    {
        return reception;
    }
    const double snr = arrival.overNoise;
    reception.rssDbm = arrival.rssDbm;
    reception.snrDb = QuickToDb(snr);
    if (IsSending(receiver))
    {
        reception.outcome = Outcome::HALF_DUPLEX;
        return reception;
    }

    const Quality quality = Assess(transmission, receiver, snr);
    reception.sinrDb = quality.sinr == snr ? reception.snrDb : QuickToDb(quality.sinr);
    float* ofRepeats =
        block.combinedSinrs.empty() ? nullptr : &block.combinedSinrs[receiver.m_place];
    const double earlier = ofRepeats ? *ofRepeats : block.combinedSinr;
    std::optional<double> draw;
    const auto decodes = [&](double ratio, double ratioDb) {
        const double combined = earlier + ratio * m_puncturing;
        const double combinedDb =
            (combined == ratio ? ratioDb : QuickToDb(combined)) - m_implementationLossDb;
        const std::optional<double> ownRate = FindErrorRate(block, combinedDb);
        if (!draw && (ownRate || IsInDoubt(block.mcs, combinedDb)))
        {
            draw = receiver.m_decoding->GetValue();
        }
        return ownRate ? draw >= ownRate : IsDecoded(block.mcs, combinedDb, draw.value_or(0.5));
    };
    if (quality.isNoticed && decodes(quality.sinr, reception.sinrDb))
    {
        reception.outcome = Outcome::DELIVERED;
        if (ofRepeats)
        {
            *ofRepeats = INFINITY;
        }
        else if (!IsGroup(block.destination))
        {
            block.combinedSinr = INFINITY; // Of a copy, the control message is enough
        }
        return reception;
    }
    const bool aloneWouldDo = quality.isNoticedAlone && decodes(snr, reception.snrDb);
    reception.outcome = aloneWouldDo ? Outcome::COLLISION : Outcome::WEAK_SIGNAL;
    if (quality.isNoticed && ofRepeats)
    {
        *ofRepeats += static_cast<float>(quality.sinr * m_puncturing);
        m_isNacked = m_isNacked ||
                     (transmission.nackRangeM > 0 &&
                      receiver.GetMobility()->GetDistanceFrom(transmission.sender->GetMobility()) <=
                          transmission.nackRangeM);
    }
    else if (quality.isNoticed && !IsGroup(block.destination))
    {
        block.combinedSinr += quality.sinr * m_puncturing;
    }
    return reception;
}

SlotChannel::Quality
SlotChannel::Assess(const Transmission& wanted, SlotNetDevice& receiver, double snr)
{
    const int prbs = wanted.block->prbs;
    m_interference.clear();
    ForEachOnAirInReach(receiver, [&](size_t place) {
        const Transmission& other = m_onAir[place];
        const int from = std::max(0, other.firstPrb - wanted.firstPrb);
        const int to = std::min(prbs, other.firstPrb + other.block->prbs - wanted.firstPrb);
        if (from >= to || other.sender == wanted.sender)
        {
            return;
        }
        if (const double overNoise = GetArrival(other, receiver).overNoise; overNoise > 0)
        {
            m_interference.resize(prbs);
            for (int prb = from; prb < to; ++prb)
            {
                m_interference[prb] += overNoise;
            }
        }
    });
    return {m_interference.empty() ? snr : EffectiveSinr(wanted.block->mcs, snr, m_interference)};
}

void
SlotChannel::Deliver(const Transmission& transmission, bool isLastAttempt)
{
    const double unusedPowerDb = transmission.sender->GetTxPowerDbm() - transmission.powerDbm;
    int64_t blockBytes = 0;
    for (const Segment& segment : transmission.block->segments)
    {
        blockBytes += segment.bytes;
    }
    const int64_t blockNs =
        GetPrbs() > 0 ? m_numerology.slotNs * transmission.block->prbs / GetPrbs() : 0;
    for (const Segment& segment : transmission.block->segments)
    {
        if (isLastAttempt && IsGroup(transmission.block->destination))
        {
            --segment.sdu->openBlocks;
        }
        m_fates = m_receptions;
        for (Reception& fate : m_fates)
        {
            if (fate.outcome == Outcome::DELIVERED &&
                (transmission.block->isDelivered ||
                 !static_cast<SlotNetDevice*>(fate.receiver)
                      ->Receive(segment, fate.rssDbm + unusedPowerDb)))
            {
                fate.outcome = Outcome::SEGMENT_DELIVERED;
            }
        }
        m_frameTrace({transmission, segment, m_fates});
        Record({.start = m_numerology.StartOf(GetCurrentSlot()),
                .packet = *segment.sdu->packet,
                .sender = transmission.sender->GetMac(),
                .destination = segment.sdu->destination,
                .receptions = m_fates,
                .bytes = segment.bytes,
                .isLastPiece = segment.sdu->unsentBytes == 0 && segment.sdu->openBlocks == 0,
                .link = transmission.link,
                .attempt = transmission.block->attempts,
                .mcs = transmission.block->ownMcs.value_or(transmission.block->mcs),
                .prbs = transmission.block->prbs,
                .airTime = Time(blockNs * segment.bytes / std::max<int64_t>(blockBytes, 1))});
    }
}

void
SlotChannel::BeginDecisions()
{
}

} // namespace ns3
