#ifndef UU_EXPERIMENTS_H
#define UU_EXPERIMENTS_H

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::validation
{

/// A lone terminal sends a small packet at each time, and its base station returns it at once.
std::vector<double> MeasureUuRoundTripsMs(const std::string& pattern,
                                          uint16_t requestPeriodSlots,
                                          const std::vector<double>& sendTimesMs);

/// What a cell carries for near terminals whose queues never empty, in bit/s for each.
std::vector<double> MeasureUuSaturationBps(bool uplink, uint32_t terminals);

} // namespace ns3::validation

#endif
