#ifndef VEHICLE_DIFFRACTION_H
#define VEHICLE_DIFFRACTION_H

#include "ns3/city-geometry.h"

namespace ns3::gemv
{

using namespace geometry;

/// The excess loss of the best of three ways past vehicles: over the roofs, left, or right.
double VehicleDiffractionLossDb(const Vector& a,
                                const Vector& b,
                                const std::vector<const Prism*>& vehicles,
                                double wavelengthM);

} // namespace ns3::gemv

#endif
