#ifndef OCCUPANCY_LIMIT_H
#define OCCUPANCY_LIMIT_H

namespace ns3::sidelink
{

/**
 * The share of the pool that one terminal may take (TS 38.214 8.1.6), as ETSI TS 103 574 sets it
 * for the priorities 3 to 5. Infinite on a quiet channel.
 */
double GetOccupancyLimit(double channelBusyRatio);

} // namespace ns3::sidelink

#endif
