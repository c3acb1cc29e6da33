#include "outlets.h"

#include "street-formulas.h"

#include "ns3/gemv-formulas.h"
#include "ns3/small-scale-term.h"

#include <numeric>

namespace ns3::street
{
namespace
{
constexpr double NEAR_CROSSING_M = 60;
constexpr double SQUARE_M = 10;
constexpr int RAYS_A_SECTOR = 4;
constexpr double TALL_VEHICLE_M = 4.1;
constexpr double FARTHEST_M = 1e6;

/// The least distance, within a tenth, at which a loss that grows with it is above the limit.
template <typename Loss>
double
FindRangeM(Loss lossDb, double limitDb)
{
    double rangeM = NEAR_CROSSING_M;
    while (rangeM < FARTHEST_M && lossDb(rangeM) <= limitDb)
    {
        rangeM *= 1.1;
    }
    return rangeM;
}
} // namespace

Outlets::Outlets(const Settings& settings, const Scenery& scenery, StreetMap& map, double highestM)
    : m_scenery(scenery),
      m_map(map),
      m_roofs{gemv::WavelengthM(settings.frequencyHz), settings.roofShare, settings.roofDoubt},
      m_highestM(highestM)
{
    double gainsDb = 0;
    for (uint32_t number = 0; number < map.GetCount(); ++number)
    {
        const AntennaPattern* pattern = map[number].exact.antenna.pattern;
        gainsDb = std::max(gainsDb, pattern ? pattern->gainDbi : 0);
    }
    const double limitDb = settings.maxLossDb + gainsDb;
    const double otherM = std::min(highestM, TALL_VEHICLE_M);
    const auto farDb = [&](double m) {
        return 10 * (settings.farExponent - 2) * std::log10(m / 100);
    };
    const auto openDb = [&](double m) {
        return OpenLossDb(m, highestM, otherM, m_roofs.wavelengthM) + farDb(m);
    };
    Canyon canyon(settings.frequencyHz, settings.cornerLossDb);
    canyon.SetHeights(highestM, otherM);
    const auto cornerDb = [&](double m) {
        return Decibels(canyon.GetLoss({NEAR_CROSSING_M, static_cast<float>(m), 1, 10})) + farDb(m);
    };
    m_rangeM = FindRangeM(openDb, limitDb);
    m_allRoundM = FindRangeM(cornerDb, limitDb);
    m_mostObstructionDb = {limitDb - openDb(m_allRoundM), limitDb - openDb(2 * m_allRoundM)};
}

Outlets::Sectors
Outlets::Look(const Vector& from) const
{
    Sectors sectors{};
    for (int ray = 0; ray < 64 * RAYS_A_SECTOR; ++ray)
    {
        // Evenly along the sides of a diamond, as the sectors are.
        const double rise = std::abs((ray + 0.5) / (16 * RAYS_A_SECTOR) - 2) - 1;
        const Point way{std::copysign(1 - std::abs(rise), 32 * RAYS_A_SECTOR - ray - 0.5), rise};
        const uint64_t sector = uint64_t{1} << SectorOf(way.x, way.y);
        for (size_t ring = 0; ring < sectors.size() && (sectors.back() & sector) == 0; ++ring)
        {
            // Half the way: the other end looks along the rest.
            const Point end = Ground(from) + way * ((ring + 1) * m_allRoundM / 2 / Length(way));
            const Vector to{end.x, end.y, std::midpoint(from.z, m_highestM)};
            const double mostDb = m_mostObstructionDb[ring];
            if (FindObstruction(m_scenery.GetBuildings(), from, to, m_roofs, mostDb).lossDb >
                mostDb)
            {
                break;
            }
            sectors[ring] |= sector;
        }
    }
    return sectors;
}

Outlets::Sectors
Outlets::FindOutlets(const Vector& position)
{
    const StreetGraph& graph = m_map.GetWays().GetGraph();
    m_ofCrossings.resize(graph.GetCrossings().size());
    auto [near, far] = Look(position);
    for (const uint32_t number : graph.ListNear(Ground(position), NEAR_CROSSING_M))
    {
        const Point centre = graph.GetCrossings()[number].centre;
        std::optional<Sectors>& known = m_ofCrossings[number];
        const Sectors& seen =
            known ? *known : known.emplace(Look({centre.x, centre.y, STREET_LEVEL_M}));
        near |= seen[0];
        far |= Length(centre - Ground(position)) < NEAR_CROSSING_M / 2 ? seen[1] : 0;
    }
    return {near | std::rotl(near, 1) | std::rotr(near, 1), far};
}

Reach
Outlets::GetReach(const Antenna& antenna)
{
    Vector at = antenna.position;
    const auto squareOf = [](double m) { return static_cast<int64_t>(std::floor(m / SQUARE_M)); };
    const bool isLow = !antenna.roadside && at.z <= TALL_VEHICLE_M;
    const uint64_t place =
        gemv::MixKey(gemv::MixKey(isLow ? 0 : ~antenna.key, squareOf(at.x)) >> 1, squareOf(at.y));
    const auto [entry, isNew] = m_ofPlaces.try_emplace(place);
    if (isNew)
    {
        at.z = isLow ? std::min(m_highestM, TALL_VEHICLE_M) : at.z;
        entry->second = FindOutlets(at);
    }
    return {at.x, at.y, m_rangeM / 2, m_allRoundM / 2, entry->second};
}

} // namespace ns3::street
