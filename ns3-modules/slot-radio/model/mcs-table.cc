#include "mcs-table.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::radio
{
namespace
{
// SINR: the link-to-system curves of 5G-LENA v2x-1.1, for the code block size nearest 2000 bits.
// Beta: Sionna 1.2.1.
constexpr std::array<Mcs, HIGHEST_MCS + 1> TABLE{{
    {2, 120, -1.61, -0.8, -0.52, 1.6},    {2, 157, -0.99, -0.48, -0.19, 1.61},
    {2, 193, -0.25, 0.33, 0.71, 1.63},    {2, 251, 0.87, 1.38, 1.59, 1.65},
    {2, 308, 1.52, 2.05, 2.32, 1.67},     {2, 379, 2.26, 2.84, 3.09, 1.7},
    {2, 449, 2.87, 3.53, 3.67, 1.73},     {2, 526, 3.6, 4.37, 4.47, 1.76},
    {2, 602, 4.31, 5.02, 5.12, 1.79},     {2, 679, 5.09, 5.68, 5.99, 1.82},
    {4, 340, 5.72, 6.41, 6.76, 3.97},     {4, 378, 6.27, 7.0, 7.19, 4.27},
    {4, 434, 7.22, 7.8, 8.03, 4.71},      {4, 490, 8.14, 8.74, 8.98, 5.16},
    {4, 553, 8.98, 9.6, 9.86, 5.66},      {4, 616, 9.81, 10.41, 10.69, 6.16},
    {4, 658, 10.3, 10.94, 11.2, 6.5},     {6, 438, 11.03, 11.65, 11.88, 9.95},
    {6, 466, 11.31, 12.14, 12.44, 10.97}, {6, 517, 12.18, 13.13, 13.61, 12.92},
    {6, 567, 13.37, 14.21, 14.65, 14.96}, {6, 616, 14.47, 15.21, 15.44, 17.06},
    {6, 666, 15.15, 16.0, 16.47, 19.33},  {6, 719, 16.1, 16.88, 17.28, 21.85},
    {6, 772, 17.13, 17.99, 18.44, 24.51}, {6, 822, 17.99, 18.76, 19.08, 27.14},
    {6, 873, 19.11, 20.12, 20.3, 29.94},  {6, 910, 19.8, 20.67, 21.06, 32.05},
    {6, 948, 21.1, 22.65, 23.46, 34.28},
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
