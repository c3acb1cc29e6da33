// What stands between two antennas. pyrope/sight/geometry.py has the other side of these structs.

#include "walls.h"

#include <cstdint>
#include <numeric>

namespace
{
using namespace sight;

constexpr double NEAR_MISS_M = 2;
constexpr double TALL_M = 0.3; // Above the ray
constexpr double LONGEST_REACH_M = 15;

/// A mast has no length.
struct Station
{
    Antenna antenna;
    double forwardX, forwardY, lengthM, widthM, heightM;
};

struct Obstruction
{
    float behindBuilding, clearanceM, foliageWalls;
    float vehicles, tallVehicles;
    float highestRoof; ///< Over the ray, in units that grow with its Fresnel zone, as the next two
    float allRoofs;
    float widestSide;
    float
        tallOverlapM; ///< How far the nearest tall body reaches across the ray; less than 0 if not
};

void
AddBody(const Station& body, Antenna a, Antenna b, double lengthM, Obstruction& found)
{
    const double ux = (b.x - a.x) / lengthM;
    const double uy = (b.y - a.y) / lengthM;
    const double offsetM = std::abs(ux * (body.antenna.y - a.y) - uy * (body.antenna.x - a.x));
    const double alongM = ux * (body.antenna.x - a.x) + uy * (body.antenna.y - a.y);
    if (offsetM > LONGEST_REACH_M || alongM <= 0 || alongM >= lengthM || body.lengthM == 0)
    {
        return;
    }
    const double reachM = (body.lengthM * std::abs(ux * body.forwardY - uy * body.forwardX) +
                           body.widthM * std::abs(ux * body.forwardX + uy * body.forwardY)) /
                          2;
    const double aboveM = body.heightM - (a.z + (b.z - a.z) * alongM / lengthM);
    const double overlapM = reachM - offsetM;
    if (aboveM > TALL_M)
    {
        found.tallOverlapM = std::max<double>(found.tallOverlapM, std::min(overlapM, NEAR_MISS_M));
    }
    if (overlapM > 0)
    {
        const double zone = std::sqrt(1 / (alongM + 0.5) + 1 / (lengthM - alongM + 0.5));
        found.vehicles += 1;
        found.tallVehicles += aboveM > TALL_M;
        found.highestRoof = std::max<double>(found.highestRoof, aboveM * zone);
        found.allRoofs += std::max(0.0, 0.15 + aboveM * zone);
        found.widestSide = std::max<double>(found.widestSide, (aboveM > TALL_M) * overlapM * zone);
    }
}
} // namespace

extern "C" void
FindObstructions(const Wall* walls,
                 int64_t wallCount,
                 const Station* stations,
                 int64_t stationCount,
                 const int64_t* first,
                 const int64_t* second,
                 int64_t linkCount,
                 Obstruction* found)
{
    Walls grid({walls, static_cast<size_t>(wallCount)});
    const auto xOf = [&](int64_t station) { return stations[station].antenna.x; };
    std::vector<int64_t> westToEast(stationCount);
    std::iota(westToEast.begin(), westToEast.end(), 0);
    std::ranges::stable_sort(westToEast, {}, xOf);

    for (int64_t link = 0; link < linkCount; ++link)
    {
        const Antenna a = stations[first[link]].antenna;
        const Antenna b = stations[second[link]].antenna;
        const View view = grid.Look(a, b);
        Obstruction& obstruction = found[link];
        obstruction = {};
        obstruction.behindBuilding = view.behindBuilding;
        obstruction.clearanceM = view.clearanceM;
        obstruction.foliageWalls = view.foliageWalls;
        obstruction.highestRoof = -0.5;
        obstruction.tallOverlapM = -NEAR_MISS_M;
        if (view.behindBuilding)
        {
            continue;
        }
        const double lengthM = std::max(1e-3, std::hypot(b.x - a.x, b.y - a.y));
        const double eastM = std::max(a.x, b.x) + LONGEST_REACH_M;
        auto next =
            std::ranges::lower_bound(westToEast, std::min(a.x, b.x) - LONGEST_REACH_M, {}, xOf);
        for (; next != westToEast.end() && xOf(*next) <= eastM; ++next)
        {
            if (*next != first[link] && *next != second[link])
            {
                AddBody(stations[*next], a, b, lengthM, obstruction);
            }
        }
    }
}
