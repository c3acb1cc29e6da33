#ifndef GEMV_ENVIRONMENT_H
#define GEMV_ENVIRONMENT_H

#include "ns3/city-geometry.h"

namespace ns3
{

namespace gemv
{
using namespace geometry;
}

/// For programs that know the geometry by this name.
using GemvEnvironment = CityGeometry;

} // namespace ns3

#endif
