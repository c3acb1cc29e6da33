#ifndef HIGHWAY_EXPERIMENT_H
#define HIGHWAY_EXPERIMENT_H

#include <cstdint>
#include <vector>

namespace ns3::validation
{

/**
 * The share of periodic broadcasts received on a 2 km highway, in 20 bins of 50 m. The set-up is
 * that of the WiLabV2Xsim runs which docs/models/validation.md describes.
 */
std::vector<double> MeasureHighwayReception(uint32_t vehiclesPerKm,
                                            double durationS,
                                            bool sensing,
                                            uint64_t seed);

} // namespace ns3::validation

#endif
