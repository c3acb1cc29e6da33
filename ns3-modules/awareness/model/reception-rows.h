#ifndef RECEPTION_ROWS_H
#define RECEPTION_ROWS_H

#include <cstdint>

namespace ns3::awareness
{

/// One kind of broadcast at one distance. A link is 2 from a roadside unit, plus 1 to one.
struct ReceptionRow
{
    uint32_t distanceM; ///< The bin's upper edge
    uint32_t expected;
    uint32_t received;
    uint32_t collision;
    uint32_t halfDuplex;
    uint32_t unsent;
    uint8_t kind;
    uint8_t link;
};

/// One bin of two histograms.
struct FreshnessRow
{
    double upToMs; ///< Not a number in the last, which has no end
    double ageS;   ///< For how long pairs had information of this age
    uint32_t gaps; ///< How often a reception came so long after the one before
    uint8_t kind;
    uint8_t link;
};

struct LoadRow
{
    double busyRatio;
    uint32_t station;
};

} // namespace ns3::awareness

#endif
