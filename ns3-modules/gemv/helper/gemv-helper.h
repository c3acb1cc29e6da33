#ifndef GEMV_HELPER_H
#define GEMV_HELPER_H

#include "ns3/gemv-environment.h"
#include "ns3/geometry-helper.h"

namespace ns3
{

/// For programs that know the helper by this name.
using GemvHelper = GeometryHelper;

} // namespace ns3

#endif
