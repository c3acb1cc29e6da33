#ifndef SINGLE_INTERACTION_RAYS_H
#define SINGLE_INTERACTION_RAYS_H

#include "ns3/city-geometry.h"

namespace ns3::gemv
{

using namespace geometry;

/// For vertical antennas and an upright wall, at a grazing angle with the given sine.
double WallReflectionCoefficient(double sine, double permittivity);

/**
 * The loss of the rays that get round a building with one reflection or one diffraction.
 * @param rangeM the major axis of the ellipse in which objects are tried
 * @return infinity if there is no such ray
 */
double SingleInteractionLossDb(const Scenery& environment,
                               const Antenna& a,
                               const Antenna& b,
                               double rangeM,
                               double wavelengthM);

} // namespace ns3::gemv

#endif
