#ifndef TRANSPORT_BLOCK_SIZE_H
#define TRANSPORT_BLOCK_SIZE_H

#include <cstdint>

namespace ns3::radio
{

/// TS 38.214 5.1.3.2, steps 2 to 4, for one layer.
uint32_t TransportBlockBits(uint8_t mcs, uint32_t resourceElements);

/// TS 38.214 5.1.3.2, step 1.
uint32_t UuResourceElements(uint16_t prbs, uint8_t symbols, uint8_t dmrsPerPrb);

/**
 * TS 38.214 8.1.3.2, with three DMRS symbols, a first control stage of 10 resource blocks by three
 * symbols, and a second of format 2-A at beta 2.
 */
uint32_t SidelinkResourceElements(uint8_t mcs, uint16_t prbs, bool feedbackOverhead);

} // namespace ns3::radio

#endif
