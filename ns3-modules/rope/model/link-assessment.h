#ifndef LINK_ASSESSMENT_H
#define LINK_ASSESSMENT_H

#include "rope-messages.h"

namespace ns3::rope
{

/// How long two antennas stay within a ground distance at constant velocity; 0 if they are not.
double LinkDurationS(const Vector& offsetM, const Vector& relativeVelocityMps, double rangeM);

/// The share of the cycle after the switchover for which a link will stay in range.
double Connectivity(const Motion& a, const Motion& b, double rangeM, Time switchover, Time cycle);

} // namespace ns3::rope

#endif
