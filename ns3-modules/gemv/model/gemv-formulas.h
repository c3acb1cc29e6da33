#ifndef GEMV_FORMULAS_H
#define GEMV_FORMULAS_H

#include <vector>

/// The closed forms of GEMV² (Boban, Barros and Tonguz, IEEE TVT 63(9), 2014).
namespace ns3::gemv
{

constexpr double NLOSB_EXPONENT = 2.9;
constexpr double NLOSF_EXPONENT = 2.7;

double WavelengthM(double frequencyHz);

double FreeSpaceLossDb(double distanceM, double wavelengthM);

/// Free space for the first metre, then the given exponent.
double LogDistanceLossDb(double distanceM, double exponent, double wavelengthM);

/// The direct and the ground ray, for vertical antennas.
double TwoRayLossDb(double groundDistanceM, double heightAM, double heightBM, double wavelengthM);

double FoliageLossDbPerM(double frequencyHz);

/// The excess loss of one edge (ITU-R P.526) that stands heightM above the ray.
double KnifeEdgeLossDb(double heightM, double toAM, double toBM, double wavelengthM);

struct Edge
{
    double alongM; ///< From the first antenna
    double heightM;
};

/// The excess loss of a row of edges (ITU-R P.526) between two ends; edges outside are ignored.
double MultipleEdgeLossDb(Edge start, Edge end, std::vector<Edge> edges, double wavelengthM);

} // namespace ns3::gemv

#endif
