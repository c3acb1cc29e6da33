#include "street-formulas.h"

#include "ns3/gemv-formulas.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ns3::street
{
namespace
{
// Sommer, Eckhoff, German and Dressler, WONS 2011.
constexpr double TWO_WALLS_DB = 18;
constexpr double INSIDE_DB_PER_M = 0.4;
constexpr double WHOLE_WALLS_FROM_M = 14; // A ray that clips a corner mostly bends round it
} // namespace

double
UsualRoofLossDb(double distanceM, double wavelengthM)
{
    const double gigahertz = 0.299792458 / wavelengthM;
    const double fitDb = 43.9 * std::log10(distanceM) - 6.27 + 23 * std::log10(gigahertz);
    return std::max(0.0, fitDb - gemv::FreeSpaceLossDb(distanceM, wavelengthM));
}

double
OpenLossDb(double distanceM, double heightAM, double heightBM, double wavelengthM)
{
    const double heightsM2 =
        std::max(heightAM, LOWEST_ANTENNA_M) * std::max(heightBM, LOWEST_ANTENNA_M);
    const double perM = std::max(4 * std::numbers::pi / wavelengthM, distanceM / heightsM2);
    return 2 * Decibels(static_cast<float>(distanceM * perM));
}

double
BullingtonLossDb(double slopeA, double slopeB, double distanceM, double wavelengthM)
{
    if (slopeA <= 0 || slopeB <= 0)
    {
        return 0;
    }
    // P.526's knife edge reaches 0 dB at -0.78, and its formula takes another 0.1.
    const auto shifted =
        static_cast<float>(std::sqrt(2 * distanceM * slopeA * slopeB / wavelengthM) - 0.88);
    const float edgeDb = 6.9F + 2 * Decibels(std::sqrt(shifted * shifted + 1) + shifted);
    return edgeDb + (1 - std::exp(-edgeDb / 6)) * (10 + 0.02e-3 * distanceM);
}

double
ThroughLossDb(double insideM)
{
    const double share = std::min(1.0, insideM / WHOLE_WALLS_FROM_M);
    return TWO_WALLS_DB * share * share + INSIDE_DB_PER_M * insideM;
}

} // namespace ns3::street
