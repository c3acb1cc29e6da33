#ifndef REACH_H
#define REACH_H

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace ns3::geometry
{

/// One of 64, anticlockwise from the south. Opposite ways differ by 32.
inline int
SectorOf(double xM, double yM)
{
    const auto rise = static_cast<int>(15.999 * (1 + yM / (std::abs(xM) + std::abs(yM))));
    return xM >= 0 ? rise : 63 - rise;
}

/// The part of the ground in which a station may be heard: two hear each other if theirs overlap.
struct Reach
{
    double xM{0};
    double yM{0};
    double radiusM{INFINITY};
    /// Beyond this it is heard only in some sectors, as along its street.
    double allRoundM{INFINITY};
    std::array<uint64_t, 2> outlets{}; ///< A bit for each of those, and of those beyond twice that

    bool Overlaps(const Reach& other) const
    {
        const double apartXM = other.xM - xM;
        const double apartYM = other.yM - yM;
        const double apartM2 = apartXM * apartXM + apartYM * apartYM;
        const auto isWithin = [&](double rangeM) { return apartM2 <= rangeM * rangeM; };
        if (!isWithin(radiusM + other.radiusM))
        {
            return false;
        }
        if (isWithin(allRoundM + other.allRoundM))
        {
            return true;
        }
        const size_t ring = isWithin(2 * (allRoundM + other.allRoundM)) ? 0 : 1;
        const uint64_t shared = outlets[ring] & std::rotl(other.outlets[ring], 32);
        return (shared >> SectorOf(apartXM, apartYM) & 1) != 0;
    }
};

} // namespace ns3::geometry

#endif
