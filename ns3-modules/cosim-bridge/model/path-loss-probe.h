#ifndef PATH_LOSS_PROBE_H
#define PATH_LOSS_PROBE_H

#include "link-probe.h"

namespace ns3::bridge
{

/**
 * Fills one row for the link from a station to each of many places, where no vehicle stands.
 * GEMV²'s ranges and any model's random terms apply as they are set.
 * @param placesM x, y and height of each
 */
void ProbePathLoss(Ptr<PropagationLossModel> loss,
                   Ptr<CityGeometry> environment,
                   Ptr<MobilityModel> from,
                   const double* placesM,
                   size_t count,
                   LinkRow* rows);

} // namespace ns3::bridge

#endif
