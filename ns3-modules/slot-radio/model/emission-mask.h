#ifndef EMISSION_MASK_H
#define EMISSION_MASK_H

#include "sidelink-resource.h"

#include <vector>

namespace ns3::sidelink
{

/**
 * The power of a transmission in each subchannel of the pool, over that in one of its own. Outside
 * those it is the most that TS 38.101-1 6.4.2.3 allows, less a margin.
 */
std::vector<double> FindEmissionShares(const Resource& resource,
                                       uint8_t bitsPerSymbol,
                                       uint8_t poolSubchannels,
                                       uint16_t subchannelPrbs,
                                       double marginDb);

} // namespace ns3::sidelink

#endif
