#ifndef EARTH_FRAME_H
#define EARTH_FRAME_H

#include "ns3/vector.h"

#include <array>
#include <cstdint>
#include <vector>

namespace ns3::geonet
{

/// In units of 1e-7 degrees of WGS 84.
struct Place
{
    int32_t latitude{0};
    int32_t longitude{0};
};

/// Between a map's metres and the earth: a cubic that is fitted to the map's projection.
class EarthFrame
{
  public:
    /// For 1, x, y, x², xy, y², x³, x²y, xy², y³, of the km from the centre.
    using Cubic = std::array<double, 10>;

    /// Metres east and north of where the equator meets the prime meridian.
    EarthFrame() = default;

    /// @param fit the centre's x and y in m, the cubic of the latitude, and that of the longitude
    explicit EarthFrame(const std::vector<double>& fit);

    Place ToPlace(Vector2D pointM) const;
    Vector2D ToMetres(Place place) const;

    /// From the map's angle, anticlockwise from x, to one clockwise from true north.
    double ToBearingDeg(Vector2D pointM, double angleRad) const;
    double ToAngleRad(Vector2D pointM, double bearingDeg) const;

  private:
    /// The longitude is x.
    Vector2D ToDegrees(Vector2D pointM) const;
    Vector2D StepM(Vector2D fromDeg, Vector2D toDeg) const;
    double GetNorthRad(Vector2D pointM) const;

    Vector2D m_centreM;
    Cubic m_latitude{0, 0, 1 / 110.574};
    Cubic m_longitude{0, 1 / 111.319};
};

} // namespace ns3::geonet

#endif
