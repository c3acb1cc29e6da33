#include "link-adaptation.h"

#include "ns3/slot-grid.h"
#include "ns3/transport-block-size.h"

#include <algorithm>
#include <array>

namespace ns3::uu
{
using namespace radio;

namespace
{
constexpr uint8_t DMRS_PER_PRB = 12;
constexpr uint32_t LEAST_USEFUL_BYTES = 16; // A smaller piece of a packet is mostly subheader

/// By the number of resource blocks over which a power is spread.
const auto SPREAD_DB = [] {
    std::array<double, MOST_PRBS + 1> table{};
    for (size_t prbs = 1; prbs < table.size(); ++prbs)
    {
        table[prbs] = ToDb(prbs);
    }
    return table;
}();
} // namespace

uint32_t
ResourceElements(uint16_t prbs, uint8_t symbols)
{
    return UuResourceElements(prbs, symbols, DMRS_PER_PRB);
}

double
BitsPerElement(const LinkBudget& budget)
{
    const Mcs& row = GetMcs(HighestMcsFor(std::min(budget.sinrDb, budget.sinrOnOnePrbDb)));
    return row.bitsPerSymbol * row.rateX1024 / 1024.0;
}

Allocation
Allocate(const LinkBudget& budget,
         uint32_t bytes,
         uint16_t freePrbs,
         uint8_t symbols,
         uint8_t highestMcs)
{
    Allocation best;
    for (uint16_t prbs = 1; prbs <= freePrbs && best.roomBytes < bytes; ++prbs)
    {
        const double sinrDb = std::min(budget.sinrDb, budget.sinrOnOnePrbDb - SPREAD_DB.at(prbs));
        const bool spreadTooThin = sinrDb < budget.sinrDb && sinrDb < GetMcs(0).sinrAt10PercentDb;
        if (spreadTooThin && best.roomBytes >= LEAST_USEFUL_BYTES)
        {
            break;
        }
        const uint8_t mcs = std::min(highestMcs, HighestMcsFor(sinrDb));
        const uint32_t roomBytes = TransportBlockBits(mcs, ResourceElements(prbs, symbols)) / 8;
        if (roomBytes > best.roomBytes)
        {
            best = {prbs, mcs, roomBytes};
        }
    }
    return best.roomBytes >= std::min(bytes, LEAST_USEFUL_BYTES) ? best : Allocation{};
}

} // namespace ns3::uu
