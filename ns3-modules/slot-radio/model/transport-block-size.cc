#include "transport-block-size.h"

#include "mcs-table.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::radio
{
namespace
{
constexpr uint32_t CRC_BITS = 24;

// TS 38.214 table 5.1.3.2-1.
constexpr std::array<uint16_t, 93> SMALL_SIZES{
    24,   32,   40,   48,   56,   64,   72,   80,   88,   96,   104,  112,  120,  128,  136,  144,
    152,  160,  168,  176,  184,  192,  208,  224,  240,  256,  272,  288,  304,  320,  336,  352,
    368,  384,  408,  432,  456,  480,  504,  528,  552,  576,  608,  640,  672,  704,  736,  768,
    808,  848,  888,  928,  984,  1032, 1064, 1128, 1160, 1192, 1224, 1256, 1288, 1320, 1352, 1416,
    1480, 1544, 1608, 1672, 1736, 1800, 1864, 1928, 2024, 2088, 2152, 2216, 2280, 2408, 2472, 2536,
    2600, 2664, 2728, 2792, 2856, 2976, 3104, 3240, 3368, 3496, 3624, 3752, 3824};

uint32_t
DivideUp(uint32_t dividend, uint32_t divisor)
{
    return (dividend + divisor - 1) / divisor;
}
} // namespace

uint32_t
TransportBlockBits(uint8_t mcs, uint32_t resourceElements)
{
    if (resourceElements == 0)
    {
        return 0;
    }
    const Mcs& row = GetMcs(mcs);
    const double infoBits = row.rateX1024 / 1024.0 * row.bitsPerSymbol * resourceElements;
    if (infoBits <= SMALL_SIZES.back())
    {
        const uint32_t step = 1U << std::max(3, std::ilogb(infoBits) - 6);
        return *std::ranges::lower_bound(SMALL_SIZES,
                                         static_cast<uint32_t>(infoBits) / step * step);
    }
    const uint32_t step = 1U << (std::ilogb(infoBits - CRC_BITS) - 5);
    const uint32_t quantised =
        std::max<uint32_t>(3840, step * std::lround((infoBits - CRC_BITS) / step));
    uint32_t codeBlocks = 1;
    if (row.rateX1024 <= 256)
    {
        codeBlocks = DivideUp(quantised + CRC_BITS, 3816);
    }
    else if (quantised > 8424)
    {
        codeBlocks = DivideUp(quantised + CRC_BITS, 8424);
    }
    return 8 * codeBlocks * DivideUp(quantised + CRC_BITS, 8 * codeBlocks) - CRC_BITS;
}

uint32_t
UuResourceElements(uint16_t prbs, uint8_t symbols, uint8_t dmrsPerPrb)
{
    return std::min(156, 12 * symbols - dmrsPerPrb) * prbs;
}

uint32_t
SidelinkResourceElements(uint8_t mcs, uint16_t prbs, bool feedbackOverhead)
{
    constexpr int DMRS_PER_PRB = 18;
    constexpr int FIRST_STAGE = 12 * 10 * 3;
    constexpr uint32_t SECOND_STAGE_BITS = 35 + CRC_BITS;
    const int symbols = feedbackOverhead ? 9 : 12;
    const int secondStage = DivideUp(SECOND_STAGE_BITS * 1024, GetMcs(mcs).rateX1024);
    return std::max(0, (12 * symbols - DMRS_PER_PRB) * prbs - FIRST_STAGE - secondStage);
}

} // namespace ns3::radio
