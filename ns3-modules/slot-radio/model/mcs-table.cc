#include "mcs-table.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::radio
{
namespace
{
// SINR: what Gray-mapped QAM needs in AWGN for 2000 bits, by the normal approximation, and 0.85 dB
// for the LDPC decoder; see docs/models/slot-radio.md. Beta: Sionna 1.2.1.
constexpr std::array<Mcs, HIGHEST_MCS + 1> TABLE{{
    {2, 120, -6.89, -6.47, -6.30, 1.6},   {2, 157, -5.61, -5.19, -5.02, 1.61},
    {2, 193, -4.60, -4.18, -4.01, 1.63},  {2, 251, -3.27, -2.85, -2.67, 1.65},
    {2, 308, -2.19, -1.76, -1.59, 1.67},  {2, 379, -1.03, -0.60, -0.43, 1.7},
    {2, 449, -0.02, 0.41, 0.59, 1.73},    {2, 526, 1.00, 1.43, 1.61, 1.76},
    {2, 602, 1.94, 2.39, 2.56, 1.79},     {2, 679, 2.89, 3.34, 3.52, 1.82},
    {4, 340, 2.95, 3.42, 3.61, 3.97},     {4, 378, 3.65, 4.12, 4.31, 4.27},
    {4, 434, 4.62, 5.10, 5.29, 4.71},     {4, 490, 5.53, 6.02, 6.21, 5.16},
    {4, 553, 6.53, 7.02, 7.22, 5.66},     {4, 616, 7.51, 8.01, 8.21, 6.16},
    {4, 658, 8.16, 8.67, 8.87, 6.5},      {6, 438, 8.52, 9.07, 9.28, 9.95},
    {6, 466, 9.10, 9.64, 9.86, 10.97},    {6, 517, 10.11, 10.66, 10.88, 12.92},
    {6, 567, 11.08, 11.63, 11.85, 14.96}, {6, 616, 12.01, 12.57, 12.80, 17.06},
    {6, 666, 12.96, 13.53, 13.76, 19.33}, {6, 719, 13.98, 14.56, 14.79, 21.85},
    {6, 772, 15.02, 15.61, 15.85, 24.51}, {6, 822, 16.03, 16.63, 16.87, 27.14},
    {6, 873, 17.11, 17.73, 17.98, 29.94}, {6, 910, 17.96, 18.61, 18.86, 32.05},
    {6, 948, 18.95, 19.65, 19.91, 34.28},
}};
} // namespace

const Mcs&
GetMcs(uint8_t index)
{
    return TABLE.at(index);
}

double
BlockErrorRate(uint8_t mcs, double sinrDb)
{
    // A waterfall curve is close to straight in the odds of success, taken as a logarithm.
    const Mcs& row = GetMcs(mcs);
    const double slopePerDb = sinrDb < row.sinrAt10PercentDb
                                  ? std::log(81.0) / (row.sinrAt10PercentDb - row.sinrAt90PercentDb)
                                  : std::log(11.0) / (row.sinrAt1PercentDb - row.sinrAt10PercentDb);
    return 1 / (1 + 9 * std::exp(slopePerDb * (sinrDb - row.sinrAt10PercentDb)));
}

bool
IsInDoubt(uint8_t mcs, double sinrDb)
{
    const Mcs& row = GetMcs(mcs);
    return sinrDb < row.sinrAt10PercentDb + 8 * (row.sinrAt1PercentDb - row.sinrAt10PercentDb) &&
           sinrDb > row.sinrAt10PercentDb - 6 * (row.sinrAt10PercentDb - row.sinrAt90PercentDb);
}

bool
IsDecoded(uint8_t mcs, double sinrDb, double draw)
{
    const bool surely = sinrDb > GetMcs(mcs).sinrAt1PercentDb && draw > 0.011;
    if (!surely && !IsInDoubt(mcs, sinrDb))
    {
        return sinrDb > GetMcs(mcs).sinrAt10PercentDb;
    }
    return surely || draw >= BlockErrorRate(mcs, sinrDb);
}

double
PuncturingLossDb(uint8_t mcs, double elementShare)
{
    if (elementShare >= 1)
    {
        return 0;
    }
    const auto efficiency = [](const Mcs& row) {
        return row.bitsPerSymbol * row.rateX1024 / 1024.0;
    };
    const double wanted = efficiency(GetMcs(mcs)) / elementShare;
    // Past the table's end, the last two rows give the slope.
    size_t above = mcs + 1U;
    while (above < HIGHEST_MCS && efficiency(TABLE[above]) < wanted)
    {
        ++above;
    }
    above = std::min<size_t>(above, HIGHEST_MCS);
    const Mcs& low = TABLE[above - 1];
    const Mcs& high = TABLE[above];
    const double share = (wanted - efficiency(low)) / (efficiency(high) - efficiency(low));
    return std::lerp(low.sinrAt10PercentDb, high.sinrAt10PercentDb, share) -
           GetMcs(mcs).sinrAt10PercentDb;
}

double
EffectiveSinr(uint8_t mcs, double snr, std::span<const double> interference)
{
    // Taken relative to the worst part, so that nothing underflows.
    const auto [least, most] = std::ranges::minmax(interference);
    const double worst = snr / (1 + most);
    if (least == most)
    {
        return worst;
    }
    const double beta = GetMcs(mcs).eesmBeta;
    double sum = 0;
    double term = 1;
    double previous = most;
    for (const double overNoise : interference)
    {
        if (overNoise != previous)
        {
            term = overNoise == most
                       ? 1
                       : std::exp(static_cast<float>(
                             std::max(-30.0, (worst - snr / (1 + overNoise)) / beta)));
            previous = overNoise;
        }
        sum += term;
    }
    return worst -
           beta * std::log(static_cast<float>(sum) / static_cast<float>(interference.size()));
}

uint8_t
HighestMcsFor(double sinrDb)
{
    uint8_t mcs = HIGHEST_MCS;
    while (mcs > 0 && TABLE[mcs].sinrAt10PercentDb > sinrDb)
    {
        --mcs;
    }
    return mcs;
}

} // namespace ns3::radio
