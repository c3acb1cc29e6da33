#include "pool-channel.h"

#include "emission-mask.h"
#include "mcs-table.h"
#include "pool-net-device.h"

#include "ns3/abort.h"

#include <algorithm>

namespace ns3
{
using namespace radio;
using sidelink::Resource;

NS_OBJECT_ENSURE_REGISTERED(PoolChannel);

TypeId
PoolChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::PoolChannel").SetParent<SlotChannel>().SetGroupName("SlotRadio");
    return tid;
}

void
PoolChannel::SetControlSinrDb(double sinrDb)
{
    m_controlSinrDb = sinrDb;
    m_controlSinr = FromDb(sinrDb);
}

double
PoolChannel::GetControlSinrDb() const
{
    return m_controlSinrDb;
}

uint8_t
PoolChannel::GetSubchannelsFor(uint32_t bytes, uint8_t mcs) const
{
    uint8_t subchannels = 1;
    while (subchannels < m_subchannels && GetRoomBytes(mcs, subchannels) < bytes)
    {
        ++subchannels;
    }
    NS_ABORT_MSG_IF(
        GetRoomBytes(mcs, subchannels) <= SUBHEADER_BYTES,
        "The sidelink pool has no room at this MCS; raise Mcs, ControlMcs or Subchannels");
    return subchannels;
}

const double*
PoolChannel::GetEmissionShares(const Resource& resource, uint8_t mcs)
{
    const uint8_t bitsPerSymbol = GetMcs(mcs).bitsPerSymbol;
    std::vector<double>& shares = m_emissionShares[resource.firstSubchannel << 16 |
                                                   resource.subchannels << 8 | bitsPerSymbol];
    if (shares.empty())
    {
        shares = sidelink::FindEmissionShares(resource,
                                              bitsPerSymbol,
                                              m_subchannels,
                                              m_subchannelPrbs,
                                              m_hasInBandEmission ? m_emissionMarginDb : INFINITY);
    }
    return shares.data();
}

void
PoolChannel::BeginDecisions()
{
    m_placed.clear();
    for (const Transmission& transmission : GetOnAir())
    {
        const Resource resource{GetCurrentSlot(),
                                static_cast<uint8_t>(transmission.firstPrb / m_subchannelPrbs),
                                static_cast<uint8_t>(transmission.block->prbs / m_subchannelPrbs)};
        m_placed.push_back({resource, GetEmissionShares(resource, transmission.block->mcs)});
    }
    if (MeasuresLoad())
    {
        MeasureSubchannels();
    }
}

SlotChannel::Quality
PoolChannel::Assess(const Transmission& wanted, SlotNetDevice& receiver, double snr)
{
    const std::vector<Transmission>& onAir = GetOnAir();
    const Resource& resource = m_placed[&wanted - onAir.data()].resource;
    std::array<double, MOST_SUBCHANNELS> storage; // NOLINT(*-member-init): only its start is used
    const std::span interference(storage.data(), resource.subchannels);
    std::ranges::fill(interference, 0);
    ForEachOnAirInReach(receiver, [&](size_t place) {
        const Placed& other = m_placed[place];
        if (onAir[place].sender == wanted.sender ||
            !(m_hasInBandEmission || other.resource.Overlaps(resource)))
        {
            return;
        }
        const double overNoise = GetArrival(onAir[place], receiver).overNoise;
        for (size_t i = 0; i < interference.size(); ++i)
        {
            interference[i] += overNoise * other.emissionShares[resource.firstSubchannel + i];
        }
    });
    // The control message is in the lowest subchannel.
    return {EffectiveSinr(wanted.block->mcs, snr, interference),
            snr >= m_controlSinr * (1 + interference.front()),
            snr >= m_controlSinr};
}

void
PoolChannel::MeasureSubchannels()
{
    m_busyCounts.resize(GetNDevices());
    m_receivedMw.resize(GetNDevices() * m_subchannels);
    m_reached.clear();
    for (size_t place = 0; place < GetOnAir().size(); ++place)
    {
        const double* shares = m_placed[place].emissionShares;
        ForEachNeighbour(*GetOnAir()[place].sender, [&](SlotNetDevice& radio) {
            if (IsSending(radio))
            {
                return;
            }
            const double noiseMw = radio.GetNoisePerPrbMw() * m_subchannelPrbs;
            const double powerMw = GetArrival(GetOnAir()[place], radio).overNoise * noiseMw;
            double* receivedMw = &m_receivedMw[radio.GetPlace() * m_subchannels];
            if (receivedMw[0] == 0)
            {
                std::fill_n(receivedMw, m_subchannels, noiseMw);
                m_reached.push_back(&radio);
            }
            for (uint8_t i = 0; i < m_subchannels; ++i)
            {
                receivedMw[i] += powerMw * shares[i];
            }
        });
    }
    const double thresholdMw = FromDb(m_busyThresholdDbm);
    for (SlotNetDevice* radio : m_reached)
    {
        const size_t place = radio->GetPlace();
        double* receivedMw = &m_receivedMw[place * m_subchannels];
        m_busyCounts[place] += std::count_if(receivedMw,
                                             receivedMw + m_subchannels,
                                             [&](double mw) { return mw > thresholdMw; });
        static_cast<PoolNetDevice*>(radio)->NotePowers(GetCurrentSlot(),
                                                       {receivedMw, m_subchannels});
        receivedMw[0] = 0;
    }
}

uint64_t
PoolChannel::CountBusySubchannels(const SlotNetDevice& radio) const
{
    return radio.GetPlace() < m_busyCounts.size() ? m_busyCounts[radio.GetPlace()] : 0;
}

} // namespace ns3
