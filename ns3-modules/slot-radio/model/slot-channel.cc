#include "slot-channel.h"

#include "mcs-table.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/pointer.h"

#include <algorithm>
#include <bit>

namespace ns3
{
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(SlotChannel);

namespace
{
/// In the order of the addresses.
uint64_t
NumberOf(Mac48Address address)
{
    uint64_t number = 0;
    for (const uint8_t byte : std::bit_cast<std::array<uint8_t, 6>>(address))
    {
        number = number << 8 | byte;
    }
    return number;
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
            .AddTraceSource("Frame",
                            "A packet, or piece of one, was on the air.",
                            MakeTraceSourceAccessor(&SlotChannel::m_frameTrace),
                            "ns3::SlotChannel::FrameCallback");
    return tid;
}

void
SlotChannel::DoDispose()
{
    m_localMeanLoss = nullptr;
    m_radios.clear();
    m_reaches.clear();
    m_byAddress.clear();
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
    m_localMeanLoss = nullptr;
    std::ranges::fill(m_reaches, Disc{});
}

Ptr<PropagationLossModel>
SlotChannel::GetLossModel() const
{
    return m_loss;
}

void
SlotChannel::SetLocalMeanLossModel(Ptr<PropagationLossModel> loss)
{
    m_localMeanLoss = loss;
}

void
SlotChannel::SetReach(const RadioNetDevice& radio, const Disc& reach)
{
    const auto& device = static_cast<const SlotNetDevice&>(radio);
    NS_ASSERT_MSG(PeekPointer(device.m_channel) == this, "The radio is on another channel");
    m_reaches[device.m_place] = reach;
}

void
SlotChannel::Add(Ptr<SlotNetDevice> device)
{
    NS_ABORT_MSG_UNLESS(m_loss, "Give the channel a propagation loss model before its radios");
    device->m_place = m_radios.size();
    m_radios.push_back(device);
    m_reaches.emplace_back();
    m_byAddress[NumberOf(device->GetMac())] = PeekPointer(device);
}

void
SlotChannel::Readdress(SlotNetDevice* device, Mac48Address old)
{
    if (const auto entry = m_byAddress.find(NumberOf(old));
        entry != m_byAddress.end() && entry->second == device)
    {
        m_byAddress.erase(entry);
    }
    m_byAddress[NumberOf(device->GetMac())] = device;
}

SlotNetDevice*
SlotChannel::Find(Mac48Address address) const
{
    const auto entry = m_byAddress.find(NumberOf(address));
    return entry != m_byAddress.end() && entry->second->IsLinkUp() ? entry->second : nullptr;
}

bool
SlotChannel::IsSending(const SlotNetDevice& device) const
{
    return device.m_lastSentIn == CurrentSlot();
}

void
SlotChannel::Transmit(const Transmission& transmission)
{
    NS_ASSERT_MSG(Simulator::Now() == StartOf(CurrentSlot()), "Not the start of a slot");
    transmission.sender->m_lastSentIn = CurrentSlot();
    ++transmission.block->attempts;
    m_onAir.push_back(transmission);
    if (!m_endOfSlot.IsPending())
    {
        m_endOfSlot =
            Simulator::Schedule(NanoSeconds(DECIDED_AFTER_NS), &SlotChannel::EndSlot, this);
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
    for (const Transmission& transmission : m_onAir)
    {
        Overhear(transmission);
        FindReceptions(transmission);
        Deliver(transmission);
        if (!transmission.block->destination.IsGroup())
        {
            transmission.sender->NotifyOutcome(transmission, m_receptions.front());
        }
    }
    m_onAir.clear();
}

void
SlotChannel::FindReceptions(const Transmission& transmission)
{
    m_receptions.clear();
    const Mac48Address destination = transmission.block->destination;
    if (!destination.IsGroup())
    {
        SlotNetDevice* receiver = Find(destination);
        m_receptions.push_back(receiver ? Decode(transmission, *receiver) : Reception{destination});
        return;
    }
    ForEachNeighbour(*transmission.sender, [&](SlotNetDevice& receiver) {
        const Reception reception = Decode(transmission, receiver);
        if (reception.snrDb >= m_leastBroadcastSnrDb)
        {
            m_receptions.push_back(reception);
        }
    });
}

Reception
SlotChannel::Decode(const Transmission& transmission, SlotNetDevice& receiver)
{
    TransportBlock& block = *transmission.block;
    const bool unicast = !block.destination.IsGroup();
    Reception reception{receiver.GetMac(), &receiver, Outcome::OUT_OF_RANGE};
    const double rssDbm = GetRxPowerDbm(transmission.powerDbm, *transmission.sender, receiver);
    if (rssDbm < NO_SIGNAL_DBM)
    {
        return reception;
    }
    const double snr = FromDb(rssDbm) / block.prbs / receiver.GetNoisePerPrbMw();
    reception.rssDbm = rssDbm;
    reception.snrDb = ToDb(snr);
    if (!unicast && reception.snrDb < m_leastBroadcastSnrDb)
    {
        return reception;
    }
    if (IsSending(receiver))
    {
        reception.outcome = Outcome::HALF_DUPLEX;
        return reception;
    }

    const double sinr = GetSinr(transmission, receiver, snr, block.prbs);
    const bool interfered = sinr != snr;
    reception.sinrDb = interfered ? ToDb(sinr) : reception.snrDb;
    const double draw = receiver.m_decoding->GetValue();
    const auto decodes = [&](double ratio) {
        const double combined = block.combinedSinr + ratio * transmission.elementShare;
        return IsDecoded(block.mcs, combined == sinr ? reception.sinrDb : ToDb(combined), draw);
    };
    const bool noticed = DecodesControl(transmission, receiver, snr, interfered);
    if (noticed && decodes(sinr))
    {
        reception.outcome = Outcome::DELIVERED;
        return reception;
    }
    const bool aloneWouldDo = DecodesControl(transmission, receiver, snr, false) && decodes(snr);
    reception.outcome = aloneWouldDo ? Outcome::COLLISION : Outcome::WEAK_SIGNAL;
    if (unicast && noticed)
    {
        block.combinedSinr += sinr * transmission.elementShare;
    }
    return reception;
}

double
SlotChannel::GetSinr(const Transmission& wanted,
                     SlotNetDevice& receiver,
                     double snr,
                     uint16_t prbs) const
{
    m_interference.clear();
    for (const Transmission& other : m_onAir)
    {
        const int from = std::max(0, other.firstPrb - wanted.firstPrb);
        const int to = std::min<int>(prbs, other.firstPrb + other.block->prbs - wanted.firstPrb);
        if (from < to && other.sender != wanted.sender)
        {
            const double rssDbm = GetRxPowerDbm(other.powerDbm, *other.sender, receiver);
            if (rssDbm < NO_SIGNAL_DBM)
            {
                continue;
            }
            const double overNoise =
                FromDb(rssDbm) / other.block->prbs / receiver.GetNoisePerPrbMw();
            m_interference.resize(prbs);
            for (int prb = from; prb < to; ++prb)
            {
                m_interference[prb] += overNoise;
            }
        }
    }
    if (m_interference.empty())
    {
        return snr;
    }

    // Exponential effective SINR, taken relative to the worst block so that nothing underflows.
    const double beta = GetMcs(wanted.block->mcs).eesmBeta;
    const double worst = snr / (1 + std::ranges::max(m_interference));
    double sum = 0;
    double term = 0;
    double previous = -1;
    for (const double overNoise : m_interference)
    {
        if (overNoise != previous)
        {
            term = std::exp((worst - snr / (1 + overNoise)) / beta);
            previous = overNoise;
        }
        sum += term;
    }
    return worst - beta * std::log(sum / prbs);
}

void
SlotChannel::Deliver(const Transmission& transmission)
{
    const double unusedPowerDb = transmission.sender->GetTxPowerDbm() - transmission.powerDbm;
    for (const Segment& segment : transmission.block->segments)
    {
        m_fates = m_receptions;
        for (Reception& fate : m_fates)
        {
            if (fate.outcome == Outcome::DELIVERED &&
                !static_cast<SlotNetDevice*>(fate.receiver)
                     ->Receive(segment, fate.rssDbm + unusedPowerDb))
            {
                fate.outcome = Outcome::SEGMENT_DELIVERED;
            }
        }
        m_frameTrace({transmission, segment, m_fates});
        Record({.start = StartOf(CurrentSlot()),
                .packet = *segment.sdu->packet,
                .sender = transmission.sender->GetMac(),
                .destination = segment.sdu->destination,
                .receptions = m_fates,
                .bytes = segment.bytes,
                .isLastPiece = segment.sdu->unsentBytes == 0,
                .link = transmission.link,
                .attempt = transmission.block->attempts,
                .mcs = transmission.block->mcs,
                .prbs = transmission.block->prbs});
    }
}

bool
SlotChannel::DecodesControl(const Transmission&, SlotNetDevice&, double, bool) const
{
    return true;
}

void
SlotChannel::Overhear(const Transmission&)
{
}

} // namespace ns3
