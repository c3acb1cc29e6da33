#ifndef LINK_ADAPTATION_H
#define LINK_ADAPTATION_H

#include "ns3/mcs-table.h"

#include <cstdint>

namespace ns3::uu
{

/// What the scheduler expects of a link.
struct LinkBudget
{
    double sinrDb;         ///< When the sender's power is not the limit
    double sinrOnOnePrbDb; ///< With all its power on one resource block
};

struct Allocation
{
    uint16_t prbs{0};
    uint8_t mcs{0};
    uint32_t roomBytes{0};
};

/// The fewest resource blocks that hold the bytes, or else the allocation that holds the most.
Allocation Allocate(const LinkBudget& budget,
                    uint32_t bytes,
                    uint16_t freePrbs,
                    uint8_t symbols,
                    uint8_t highestMcs = radio::HIGHEST_MCS);

double BitsPerElement(const LinkBudget& budget);

uint32_t ResourceElements(uint16_t prbs, uint8_t symbols);

} // namespace ns3::uu

#endif
