#ifndef CROSSINGS_H
#define CROSSINGS_H

#include "ns3/prism-index.h"

namespace ns3::street
{
using namespace geometry;

/// What stands at this height is a wall of a street.
constexpr double STREET_LEVEL_M = 2;

/// A place in the open where a wave can turn: the middle of a junction, or beside a lone corner.
struct Crossing
{
    Point centre;
    double halfWidthM;
};

/// From the outlines alone, whatever their order. Neighbours mostly have neighbouring numbers.
std::vector<Crossing> FindCrossings(const PrismIndex& buildings);

} // namespace ns3::street

#endif
