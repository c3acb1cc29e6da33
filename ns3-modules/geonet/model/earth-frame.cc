#include "earth-frame.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace ns3::geonet
{
namespace
{
constexpr double UNITS_PER_DEG = 1e7;
constexpr double RAD_PER_DEG = std::numbers::pi / 180;
constexpr double FITTED_WITHIN_M = 300'000; // Farther off, the cubic may lead anywhere
constexpr double NORTHWARD_DEG = 1e-4;
} // namespace

EarthFrame::EarthFrame(const std::vector<double>& fit)
    : m_centreM(fit.at(0), fit.at(1))
{
    for (size_t term = 0; term < m_latitude.size(); ++term)
    {
        m_latitude[term] = fit.at(2 + term);
        m_longitude[term] = fit.at(2 + m_latitude.size() + term);
    }
}

Vector2D
EarthFrame::ToDegrees(Vector2D pointM) const
{
    const double x = (pointM.x - m_centreM.x) / 1000;
    const double y = (pointM.y - m_centreM.y) / 1000;
    const Cubic terms{1, x, y, x * x, x * y, y * y, x * x * x, x * x * y, x * y * y, y * y * y};
    return {std::inner_product(terms.begin(), terms.end(), m_longitude.begin(), 0.0),
            std::inner_product(terms.begin(), terms.end(), m_latitude.begin(), 0.0)};
}

Place
EarthFrame::ToPlace(Vector2D pointM) const
{
    const Vector2D degrees = ToDegrees(pointM);
    return {static_cast<int32_t>(std::lround(std::clamp(degrees.y, -90.0, 90.0) * UNITS_PER_DEG)),
            static_cast<int32_t>(std::lround(std::remainder(degrees.x, 360) * UNITS_PER_DEG))};
}

Vector2D
EarthFrame::StepM(Vector2D fromDeg, Vector2D toDeg) const
{
    const double east = std::remainder(toDeg.x - fromDeg.x, 360);
    const double north = toDeg.y - fromDeg.y;
    const double scale = 1000 / (m_longitude[1] * m_latitude[2] - m_longitude[2] * m_latitude[1]);
    return {scale * (m_latitude[2] * east - m_longitude[2] * north),
            scale * (m_longitude[1] * north - m_latitude[1] * east)};
}

Vector2D
EarthFrame::ToMetres(Place place) const
{
    const Vector2D wantedDeg(place.longitude / UNITS_PER_DEG, place.latitude / UNITS_PER_DEG);
    Vector2D pointM = m_centreM;
    for (int round = 0; round < 12; ++round)
    {
        const Vector2D stepM = StepM(ToDegrees(pointM), wantedDeg);
        const double lengthM = std::hypot(stepM.x, stepM.y);
        pointM = pointM + stepM;
        if (lengthM < 0.001 || lengthM > FITTED_WITHIN_M)
        {
            break;
        }
    }
    return pointM;
}

double
EarthFrame::GetNorthRad(Vector2D pointM) const
{
    const Vector2D hereDeg = ToDegrees(pointM);
    const Vector2D wantedDeg(hereDeg.x, hereDeg.y + NORTHWARD_DEG);
    Vector2D stepM = StepM(hereDeg, wantedDeg);
    stepM = stepM + StepM(ToDegrees(pointM + stepM), wantedDeg);
    return std::atan2(stepM.y, stepM.x);
}

double
EarthFrame::ToBearingDeg(Vector2D pointM, double angleRad) const
{
    const double bearingDeg = (GetNorthRad(pointM) - angleRad) / RAD_PER_DEG;
    return bearingDeg - 360 * std::floor(bearingDeg / 360);
}

double
EarthFrame::ToAngleRad(Vector2D pointM, double bearingDeg) const
{
    return GetNorthRad(pointM) - bearingDeg * RAD_PER_DEG;
}

} // namespace ns3::geonet
