#include "antenna-pattern.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ns3::geometry
{
namespace
{
constexpr double ALL_ROUND_DEG = 360;
constexpr double DEG_PER_RAD = 180 / std::numbers::pi;
constexpr double VERTICAL_SIDE_LOBE_DB = 20; // TR 36.814, table A.2.1.1-2

double
ParabolaDb(double offDeg, double beamwidthDeg)
{
    return 12 * (offDeg / beamwidthDeg) * (offDeg / beamwidthDeg);
}
} // namespace

double
AntennaPattern::GetVerticalBeamwidthDeg() const
{
    const double atNoGainDeg = beamwidthDeg < ALL_ROUND_DEG ? 31000 / beamwidthDeg : 107.6;
    return atNoGainDeg * std::pow(10, -gainDbi / 10);
}

double
AntennaPattern::GetGainDbi(const Vector& direction) const
{
    const double downDeg =
        DEG_PER_RAD * std::atan2(-direction.z, std::hypot(direction.x, direction.y));
    double belowPeakDb =
        std::min(VERTICAL_SIDE_LOBE_DB, ParabolaDb(downDeg - tiltDeg, GetVerticalBeamwidthDeg()));
    if (beamwidthDeg < ALL_ROUND_DEG)
    {
        const double bearingDeg = DEG_PER_RAD * std::atan2(direction.x, direction.y);
        belowPeakDb +=
            ParabolaDb(std::remainder(bearingDeg - azimuthDeg, ALL_ROUND_DEG), beamwidthDeg);
    }
    return gainDbi - std::min(belowPeakDb, frontToBackDb);
}

} // namespace ns3::geometry
