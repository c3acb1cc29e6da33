#ifndef STREET_FORMULAS_H
#define STREET_FORMULAS_H

#include <cmath>

/// The closed forms of the street model. docs/models/street.md gives their sources.
namespace ns3::street
{

constexpr double LOWEST_ANTENNA_M = 0.5; // The ground's formulas have no value at 0

/// Of a ratio of powers.
inline float
Decibels(float ratio)
{
    return 3.0103F * std::log2(ratio);
}

inline float
Ratio(double decibels)
{
    return std::exp2(static_cast<float>(decibels) / 3.0103F);
}

/// What the site-general fit of ITU-R P.1411, 4.2.1, loses over roofs beyond free space.
double UsualRoofLossDb(double distanceM, double wavelengthM);

/// Free space, or the plane earth where that is weaker.
double OpenLossDb(double distanceM, double heightAM, double heightBM, double wavelengthM);

/**
 * Bullington's one edge for many (ITU-R P.526, 4.5.1), shifted so that it starts from 0 at grazing.
 * Each slope is that of the steepest edge above the ray, seen from one end.
 */
double BullingtonLossDb(double slopeA, double slopeB, double distanceM, double wavelengthM);

/// Of one building that the ray runs through for so far.
double ThroughLossDb(double insideM);

} // namespace ns3::street

#endif
