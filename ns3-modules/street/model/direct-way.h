#ifndef DIRECT_WAY_H
#define DIRECT_WAY_H

#include "ns3/prism-index.h"

namespace ns3::street
{

/// What the buildings on the straight line take from a link.
struct Obstruction
{
    bool isBlocked{false};
    double lossDb{0};
};

struct Roofs
{
    double wavelengthM;
    double share; ///< Of the diffraction loss, that remains for roofs below the higher antenna
    double doubt; ///< From a high mast, the weight of the usual loss against that of these roofs
};

/**
 * Over the roofs or through the walls, whichever loses less. It grows from 0 as the ray enters a
 * building, from the side or from above.
 * @param limitDb the search may end with any loss above this
 */
Obstruction FindObstruction(const geometry::PrismIndex& buildings,
                            const Vector& a,
                            const Vector& b,
                            const Roofs& roofs,
                            double limitDb);

} // namespace ns3::street

#endif
