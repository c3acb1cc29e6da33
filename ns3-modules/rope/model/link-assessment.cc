#include "link-assessment.h"

#include <algorithm>
#include <cmath>

namespace ns3::rope
{
namespace
{
double
GroundDot(const Vector& a, const Vector& b)
{
    return a.x * b.x + a.y * b.y;
}

Vector
PositionAt(const Motion& motion, Time time)
{
    return motion.position + motion.velocity * (time - motion.at).GetSeconds();
}
} // namespace

double
LinkDurationS(const Vector& offsetM, const Vector& relativeVelocityMps, double rangeM)
{
    const double slack = rangeM * rangeM - GroundDot(offsetM, offsetM);
    const double speedSquared = GroundDot(relativeVelocityMps, relativeVelocityMps);
    if (slack < 0)
    {
        return 0;
    }
    if (speedSquared == 0)
    {
        return INFINITY;
    }
    const double parting = GroundDot(offsetM, relativeVelocityMps);
    return (std::sqrt(parting * parting + speedSquared * slack) - parting) / speedSquared;
}

double
Connectivity(const Motion& a, const Motion& b, double rangeM, Time switchover, Time cycle)
{
    const Time now = std::max(a.at, b.at);
    const double durationS =
        LinkDurationS(PositionAt(b, now) - PositionAt(a, now), b.velocity - a.velocity, rangeM);
    return std::clamp((durationS - (switchover - now).GetSeconds()) / cycle.GetSeconds(), 0.0, 1.0);
}

} // namespace ns3::rope
