#include "crossings.h"

#include <map>
#include <numbers>
#include <optional>
#include <tuple>

namespace ns3::street
{
namespace
{
constexpr double PROBE_M = 6; // Steps in a facade that are much smaller make no corner
constexpr int PROBES = 36;
constexpr int MOST_SOLID_PROBES = 15; // A straight wall covers 18
constexpr int FARTHEST_FROM_CORNER_M = 15;
constexpr double KIOSK_DIAGONAL_M = 16; // Standing alone, it is too small to be worth going round
constexpr double LEAST_RADIUS_M = 1.5;
constexpr double MOST_RADIUS_M = 22;
constexpr double TILE_M = 2 * MOST_RADIUS_M;
constexpr double GROUP_M = 400;

/// A circle with no wall in it.
struct Clearing
{
    Point centre;
    double radiusM;
    Point sumOfCentres{centre};
    int merged{1};
};

/// The walls around one point.
class Neighbourhood
{
  public:
    Neighbourhood(const PrismIndex& buildings, Point point, double reachM)
        : m_near(buildings.ListNear(point, reachM))
    {
        std::erase_if(m_near, [](const Prism* building) {
            return building->baseM > STREET_LEVEL_M || building->topM <= STREET_LEVEL_M;
        });
    }

    bool IsSolid(Point point) const
    {
        return std::ranges::any_of(m_near, [&](const Prism* building) {
            return building->Contains({point.x, point.y, STREET_LEVEL_M});
        });
    }

    double GetClearanceM(Point point) const
    {
        double leastM = MOST_RADIUS_M;
        for (const Prism* building : m_near)
        {
            leastM = std::min(leastM, building->GetDistanceM(point));
        }
        return leastM;
    }

  private:
    std::vector<const Prism*> m_near;
};

Point
Turned(Point direction, double probes)
{
    const double angleRad = 2 * std::numbers::pi * probes / PROBES;
    return direction * std::cos(angleRad) + Point{-direction.y, direction.x} * std::sin(angleRad);
}

/// The direction in which the block juts out, neighbours included; none along a plain facade.
std::optional<Point>
FindOutward(const PrismIndex& buildings, Point corner, Point inward, bool isSmall)
{
    const Neighbourhood around(buildings, corner, PROBE_M);
    const auto countSolid = [&](int side) {
        int count = 0;
        while (count <= MOST_SOLID_PROBES &&
               around.IsSolid(corner + Turned(inward, side * (count + 0.5)) * PROBE_M))
        {
            ++count;
        }
        return count;
    };
    const int left = countSolid(1);
    const int right = countSolid(-1);
    const Point outward = Turned(inward, (left - right) / 2.0) * -1;
    const bool isKiosk = isSmall && left + right < MOST_SOLID_PROBES / 2;
    if (left + right > MOST_SOLID_PROBES || isKiosk || around.IsSolid(corner + outward))
    {
        return std::nullopt;
    }
    return outward;
}

/// Walks out from a corner until other walls are as near as it is.
Clearing
FindClearing(const PrismIndex& buildings, Point corner, Point outward)
{
    const Neighbourhood around(buildings,
                               corner + outward * FARTHEST_FROM_CORNER_M,
                               FARTHEST_FROM_CORNER_M + 1);
    Clearing best{corner, 0};
    for (int outM = 1; outM <= FARTHEST_FROM_CORNER_M; ++outM)
    {
        const Point centre = corner + outward * outM;
        const double radiusM = around.GetClearanceM(centre);
        if (radiusM < 0.8 * outM)
        {
            break;
        }
        if (radiusM > best.radiusM)
        {
            best = {centre, radiusM};
        }
    }
    return best;
}

void
AddClearings(const PrismIndex& buildings,
             const Prism& building,
             const Ring& ring,
             std::vector<Clearing>& clearings)
{
    const Box box = building.GetBox();
    const bool isSmall = Length(box.high - box.low) < KIOSK_DIAGONAL_M;
    const bool isHole = &ring != building.rings.data();
    const double solidSide = (SignedAreaM2(ring) > 0) == isHole ? -1 : 1;
    for (size_t i = 0; i < ring.size(); ++i)
    {
        const Point back = ring[(i + ring.size() - 1) % ring.size()] - ring[i];
        const Point ahead = ring[(i + 1) % ring.size()] - ring[i];
        if (solidSide * Cross(ahead, back) <= 1e-6)
        {
            continue;
        }
        const Point inward = back * (1 / Length(back)) + ahead * (1 / Length(ahead));
        if (const auto outward =
                FindOutward(buildings, ring[i], inward * (1 / Length(inward)), isSmall))
        {
            if (const Clearing found = FindClearing(buildings, ring[i], *outward);
                found.radiusM >= LEAST_RADIUS_M)
            {
                clearings.push_back(found);
            }
        }
    }
}

using Tile = std::pair<int64_t, int64_t>;

Tile
TileOf(Point point, double sideM)
{
    return {std::floor(point.x / sideM), std::floor(point.y / sideM)};
}

Clearing*
FindOverlapping(std::map<Tile, std::vector<Clearing>>& kept, const Clearing& clearing)
{
    const auto [column, row] = TileOf(clearing.centre, TILE_M);
    for (int neighbour = 0; neighbour < 9; ++neighbour)
    {
        for (Clearing& wider : kept[{column + neighbour % 3 - 1, row + neighbour / 3 - 1}])
        {
            if (Length(wider.centre - clearing.centre) < wider.radiusM + clearing.radiusM / 2)
            {
                return &wider;
            }
        }
    }
    return nullptr;
}

/// The corners of one junction give one clearing between them.
std::vector<Point>
Merge(std::vector<Clearing> clearings)
{
    std::ranges::sort(clearings, {}, [](const Clearing& clearing) {
        return std::tuple(-std::round(100 * clearing.radiusM),
                          clearing.centre.x,
                          clearing.centre.y);
    });
    std::map<Tile, std::vector<Clearing>> kept;
    for (const Clearing& clearing : clearings)
    {
        if (Clearing* wider = FindOverlapping(kept, clearing); !wider)
        {
            kept[TileOf(clearing.centre, TILE_M)].push_back(clearing);
        }
        else if (clearing.radiusM > 0.7 * wider->radiusM)
        {
            wider->sumOfCentres = wider->sumOfCentres + clearing.centre;
            ++wider->merged;
        }
    }
    std::vector<Point> centres;
    for (const auto& [tile, members] : kept)
    {
        for (const Clearing& clearing : members)
        {
            centres.push_back(clearing.sumOfCentres * (1.0 / clearing.merged));
        }
    }
    return centres;
}
} // namespace

std::vector<Crossing>
FindCrossings(const PrismIndex& buildings)
{
    std::vector<Clearing> clearings;
    for (uint32_t number = 0; number < buildings.GetCount(); ++number)
    {
        const Prism& building = buildings[number];
        if (building.baseM <= STREET_LEVEL_M && building.topM > STREET_LEVEL_M)
        {
            for (const Ring& ring : building.rings)
            {
                AddClearings(buildings, building, ring, clearings);
            }
        }
    }
    std::vector<Crossing> crossings;
    for (const Point& centre : Merge(std::move(clearings)))
    {
        // The circle touches the corners, which lie on the diagonals.
        const double radiusM =
            Neighbourhood(buildings, centre, MOST_RADIUS_M).GetClearanceM(centre);
        crossings.push_back({centre, radiusM / std::numbers::sqrt2});
    }
    std::ranges::stable_sort(crossings, {}, [](const Crossing& crossing) {
        return TileOf(crossing.centre, GROUP_M);
    });
    return crossings;
}

} // namespace ns3::street
