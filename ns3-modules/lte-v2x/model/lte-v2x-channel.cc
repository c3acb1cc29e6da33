#include "lte-v2x-channel.h"

#include "lte-v2x-net-device.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/lte-amc.h"
#include "ns3/mcs-table.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(LteV2xChannel);

namespace
{
constexpr Numerology LTE{1'000'000, 14, 180e3};
constexpr uint16_t CONTROL_PRBS = 2;
constexpr uint16_t MOST_DATA_PRBS = 100;
constexpr uint32_t HEADER_BYTES = 7;   // TS 36.321 6.2.4
constexpr int ELEMENTS_A_PRB = 9 * 12; // Four symbols are references, and the last is a guard
constexpr int CRC_BITS = 24;
constexpr uint8_t FIRST_16_QAM_MCS = 11; // TS 36.213 table 8.6.1-1

// Those of Gonzalez-Martin et al. (2019): every 2 dB from −2, with fading.
constexpr std::array ERRORS_AT_MCS_7{1.0, 0.9, 0.7, 0.3, 0.09, 0.02, 0.002, 0.001, 0.001, 0.001};
constexpr std::array ERRORS_AT_MCS_9{1.0, 1.0, 0.9, 0.7, 0.4, 0.13, 0.045, 0.017, 0.007, 0.001};

double
GetBitsPerElementOf(uint8_t row)
{
    return GetMcs(row).bitsPerSymbol * GetMcs(row).rateX1024 / 1024.0;
}
} // namespace

TypeId
LteV2xChannel::GetTypeId()
{
    using Self = LteV2xChannel;
    static TypeId tid =
        TypeId("ns3::LteV2xChannel")
            .SetParent<PoolChannel>()
            .SetGroupName("LteV2x")
            .AddConstructor<Self>()
            .AddAttribute("Subchannels",
                          "The number of subchannels in the pool.",
                          UintegerValue(5),
                          MakeUintegerAccessor(&Self::m_subchannels),
                          MakeUintegerChecker<uint8_t>(1, 20))
            .AddAttribute("SubchannelPrbs",
                          "The resource blocks in a subchannel.",
                          UintegerValue(10),
                          MakeUintegerAccessor(&Self::m_subchannelPrbs),
                          MakeUintegerChecker<uint16_t>(5, 100))
            .AddAttribute("ControlSinr",
                          "The SINR in dB from which a control message is decoded.",
                          DoubleValue(-3),
                          MakeDoubleAccessor(&Self::SetControlSinrDb, &Self::GetControlSinrDb),
                          MakeDoubleChecker<double>())
            .AddAttribute("Sensitivity",
                          "The power in dBm below which nothing is received, whatever its SINR.",
                          DoubleValue(-200),
                          MakeDoubleAccessor(&Self::m_sensitivityDbm),
                          MakeDoubleChecker<double>(-200, -60))
            .AddAttribute("FadingErrors",
                          "Whether blocks are lost by curves that include fading, for MCS 7 or 9.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::m_hasFadingErrors),
                          MakeBooleanChecker())
            .AddAttribute(
                "InBandEmission",
                "Whether a transmission leaks into the other subchannels of its subframe.",
                BooleanValue(true),
                MakeBooleanAccessor(&Self::m_hasInBandEmission),
                MakeBooleanChecker())
            .AddAttribute("EmissionMargin",
                          "The dB by which that stays below the standard's limit.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_emissionMarginDb),
                          MakeDoubleChecker<double>(0, 100))
            .AddAttribute("BusyThreshold",
                          "The power in dBm, noise included, above which a subchannel is busy.",
                          DoubleValue(-94),
                          MakeDoubleAccessor(&Self::m_busyThresholdDbm),
                          MakeDoubleChecker<double>(-112, -22));
    return tid;
}

LteV2xChannel::LteV2xChannel()
    : PoolChannel(LTE)
{
}

uint16_t
LteV2xChannel::GetDataPrbs(uint8_t subchannels) const
{
    // SC-FDMA takes only products of 2, 3 and 5.
    constexpr int ALL_SUCH_DIVIDE = 64 * 81 * 25;
    int prbs = std::min<int>(subchannels * m_subchannelPrbs - CONTROL_PRBS, MOST_DATA_PRBS);
    while (ALL_SUCH_DIVIDE % prbs != 0)
    {
        --prbs;
    }
    return prbs;
}

uint32_t
LteV2xChannel::GetBlockBits(uint8_t mcs, uint8_t subchannels) const
{
    static const auto table = CreateObject<LteAmc>(); // TS 36.213 7.1.7.2.1
    return table->GetUlTbSizeFromMcs(mcs, GetDataPrbs(subchannels));
}

uint32_t
LteV2xChannel::GetRoomBytes(uint8_t mcs, uint8_t subchannels) const
{
    return std::max(GetBlockBits(mcs, subchannels) / 8, HEADER_BYTES) - HEADER_BYTES;
}

double
LteV2xChannel::GetBitsPerElement(uint8_t mcs, uint8_t subchannels) const
{
    return static_cast<double>(GetBlockBits(mcs, subchannels) + CRC_BITS) /
           (ELEMENTS_A_PRB * GetDataPrbs(subchannels));
}

void
LteV2xChannel::SetFormat(TransportBlock& block, uint8_t mcs, uint8_t subchannels) const
{
    NS_ABORT_MSG_IF(m_hasFadingErrors && mcs != 7 && mcs != 9,
                    "FadingErrors has curves for an Mcs of 7 or 9");
    const uint8_t bitsPerSymbol = mcs < FIRST_16_QAM_MCS ? 2 : 4;
    block.ownMcs = mcs;
    block.prbs = subchannels * m_subchannelPrbs;
    block.mcs = 0;
    while (GetMcs(block.mcs + 1).bitsPerSymbol <= bitsPerSymbol &&
           GetBitsPerElementOf(block.mcs + 1) <= GetBitsPerElement(mcs, subchannels))
    {
        ++block.mcs;
    }
}

double
LteV2xChannel::GetElementShare(const TransportBlock& block) const
{
    const double own = GetBitsPerElement(block.ownMcs.value_or(0), block.prbs / m_subchannelPrbs);
    return m_hasFadingErrors ? 1 : GetBitsPerElementOf(block.mcs) / own;
}

double
LteV2xChannel::GetSensitivityDbm(double noiseFigureDb) const
{
    return std::max(m_sensitivityDbm,
                    THERMAL_NOISE_DBM_PER_HZ + ToDb(LTE.prbHz * m_subchannelPrbs) + noiseFigureDb +
                        m_controlSinrDb);
}

SlotChannel::Quality
LteV2xChannel::Assess(const Transmission& wanted, SlotNetDevice& receiver, double snr)
{
    const double rssDbm = GetArrival(wanted, receiver).rssDbm;
    Quality quality = PoolChannel::Assess(wanted, receiver, snr);
    quality.isNoticedAlone = quality.isNoticedAlone && rssDbm >= m_sensitivityDbm;
    quality.isNoticed = quality.isNoticed && quality.isNoticedAlone;
    return quality;
}

std::optional<double>
LteV2xChannel::FindErrorRate(const TransportBlock& block, double sinrDb) const
{
    if (!m_hasFadingErrors)
    {
        return std::nullopt;
    }
    const auto& rates = block.ownMcs == 7 ? ERRORS_AT_MCS_7 : ERRORS_AT_MCS_9;
    const double place = std::clamp((sinrDb + 2) / 2, 0.0, rates.size() - 1.0);
    const size_t below = std::min(static_cast<size_t>(place), rates.size() - 2);
    return std::lerp(rates[below], rates[below + 1], place - static_cast<double>(below));
}

void
LteV2xChannel::BeginDecisions()
{
    PoolChannel::BeginDecisions();
    for (size_t place = 0; place < GetOnAir().size(); ++place)
    {
        const Transmission& transmission = GetOnAir()[place];
        const sidelink::Announcement& announcement =
            static_cast<LteV2xNetDevice*>(transmission.sender)->GetAnnouncement();
        if (announcement.IsEmpty())
        {
            continue;
        }
        const double elementsDb = ToDb(12.0 * transmission.block->prbs);
        ForEachNeighbour(*transmission.sender, [&](SlotNetDevice& listener) {
            const Arrival arrival = GetArrival(transmission, listener);
            if (arrival.overNoise >= m_controlSinr && !IsSending(listener) &&
                Assess(transmission, listener, arrival.overNoise).isNoticed)
            {
                static_cast<LteV2xNetDevice&>(listener).Sense(m_placed[place].resource,
                                                              announcement,
                                                              arrival.rssDbm - elementsDb);
            }
        });
    }
}

} // namespace ns3
