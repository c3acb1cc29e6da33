#ifndef ANTENNA_PATTERN_H
#define ANTENNA_PATTERN_H

#include "ns3/vector.h"

namespace ns3::geometry
{

/**
 * A base station's antenna: the parabolic pattern of TR 38.901, table 7.3-1. Its vertical beamwidth
 * follows from its gain as in ITU-R F.1336, so that a high gain does not come free.
 */
struct AntennaPattern
{
    double azimuthDeg{0};     ///< Clockwise from the y axis
    double tiltDeg{0};        ///< Downwards
    double beamwidthDeg{360}; ///< Between the half-power points; 360 is the same all round
    double gainDbi{0};
    double frontToBackDb{30};

    double GetVerticalBeamwidthDeg() const;
    double GetGainDbi(const Vector& direction) const;
};

} // namespace ns3::geometry

#endif
