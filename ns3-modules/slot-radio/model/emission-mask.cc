#include "emission-mask.h"

#include <algorithm>

namespace ns3::sidelink
{
namespace
{
constexpr double IMAGE_DB = -25;   // In the mirror image about the carrier
constexpr double CARRIER_DB = -25; // In the middle of the carrier

double
ErrorVectorMagnitude(uint8_t bitsPerSymbol)
{
    return bitsPerSymbol <= 2 ? 0.175 : bitsPerSymbol == 4 ? 0.125 : 0.08;
}
} // namespace

std::vector<double>
FindEmissionShares(const Resource& resource,
                   uint8_t bitsPerSymbol,
                   uint8_t poolSubchannels,
                   uint16_t subchannelPrbs,
                   double marginDb)
{
    using radio::FromDb;
    using radio::ToDb;
    const int poolPrbs = poolSubchannels * subchannelPrbs;
    const int first = resource.firstSubchannel * subchannelPrbs;
    const int last = first + resource.subchannels * subchannelPrbs - 1;
    const double ownPrbs = last - first + 1;
    const double floorDb = -25 - ToDb(poolPrbs / ownPrbs);
    const double edgeDb = 2 * ToDb(ErrorVectorMagnitude(bitsPerSymbol)) - 3;

    std::vector<double> shares(poolSubchannels);
    for (int prb = 0; prb < poolPrbs; ++prb)
    {
        const int apart = std::max(first - prb, prb - last);
        if (apart <= 0)
        {
            shares[prb / subchannelPrbs] = 1;
            continue;
        }
        const int image = poolPrbs - 1 - prb;
        const double share = FromDb(std::max(floorDb, edgeDb - 5 * (apart - 1) / ownPrbs)) +
                             (first <= image && image <= last ? FromDb(IMAGE_DB) : 0) +
                             (std::abs(prb - image) <= 1 ? FromDb(CARRIER_DB) : 0);
        shares[prb / subchannelPrbs] += share * FromDb(-marginDb) / subchannelPrbs;
    }
    return shares;
}

} // namespace ns3::sidelink
