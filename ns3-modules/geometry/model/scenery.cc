#include "scenery.h"

namespace ns3::geometry
{

Prism
MakeBody(const Station& station, Point centre)
{
    const Point forward{std::cos(station.headingRad), std::sin(station.headingRad)};
    const Point ahead = forward * (station.lengthM / 2);
    const Point left = Point{-forward.y, forward.x} * (station.widthM / 2);
    Prism body{std::vector<Ring>(1), 0, station.heightM};
    body.rings[0] = {centre + ahead + left,
                     centre - ahead + left,
                     centre - ahead - left,
                     centre + ahead - left};
    return body;
}

std::vector<Antenna>
Scenery::Place(const std::vector<Placement>& placements)
{
    std::vector<Antenna> antennas;
    std::vector<Prism> bodies;
    antennas.reserve(placements.size());
    bodies.reserve(placements.size());
    for (const auto& [station, position] : placements)
    {
        const bool hasBody = station.lengthM > 0 && station.widthM > 0;
        antennas.push_back({position,
                            station.key,
                            station.roadside,
                            hasBody ? static_cast<uint32_t>(bodies.size()) : NO_BODY,
                            true,
                            static_cast<uint32_t>(antennas.size())});
        if (hasBody)
        {
            bodies.push_back(MakeBody(station, Ground(position)));
        }
    }
    m_vehicles = std::make_shared<PrismIndex>(std::move(bodies));
    if (!m_blockers->HasRoomFor(placements.size()))
    {
        m_blockers = std::make_shared<BlockerHints>(placements.size());
    }
    return antennas;
}

bool
Scenery::IsBehindBuilding(const Antenna& a, const Antenna& b) const
{
    const PrismIndex& buildings = GetBuildings();
    const auto blocks = [&](uint32_t building) {
        return buildings[building].GetFractionInside(a.position, b.position) > 0;
    };
    // The search starts in the west, so what it finds is near that end, and hides much from it.
    const bool isAWest = a.position.x <= b.position.x;
    const Antenna& west = isAWest ? a : b;
    const Antenna& east = isAWest ? b : a;
    std::atomic<uint32_t>& hint =
        m_blockers->At(west.key, Ground(east.position) - Ground(west.position));
    if (const uint32_t likely = hint.load(std::memory_order_relaxed);
        likely < buildings.GetCount() && blocks(likely))
    {
        return true;
    }
    return buildings.FindAlong(Ground(a.position), Ground(b.position), [&](uint32_t building) {
        const bool isFound = blocks(building);
        if (isFound)
        {
            hint.store(building, std::memory_order_relaxed);
        }
        return isFound;
    });
}

double
Scenery::GetFoliageDepthM(const Vector& a, const Vector& b) const
{
    double inFoliage = 0;
    GetFoliage().FindAlong(Ground(a), Ground(b), [&](uint32_t wood) {
        inFoliage += GetFoliage()[wood].GetFractionInside(a, b);
        return false;
    });
    return inFoliage > 0 ? std::min(inFoliage, 1.0) * CalculateDistance(a, b) : 0;
}

std::vector<const Prism*>
Scenery::FindVehiclesBetween(const Antenna& a, const Antenna& b) const
{
    // A roof below the ray still takes some power, so a vehicle's height is left to the loss.
    std::vector<const Prism*> between;
    GetVehicles().FindAlong(Ground(a.position), Ground(b.position), [&](uint32_t vehicle) {
        const Prism& body = GetVehicles()[vehicle];
        if (vehicle != a.body && vehicle != b.body &&
            body.IsCrossedBy(Ground(a.position), Ground(b.position)))
        {
            between.reserve(8);
            between.push_back(&body);
        }
        return false;
    });
    return between;
}

Sight
Scenery::Classify(const Antenna& a, const Antenna& b) const
{
    if (IsBehindBuilding(a, b))
    {
        return {LinkClass::NLOSB, 0, {}};
    }
    if (const double depthM = GetFoliageDepthM(a.position, b.position); depthM > 0)
    {
        return {LinkClass::NLOSF, depthM, {}};
    }
    std::vector<const Prism*> vehicles = FindVehiclesBetween(a, b);
    return {vehicles.empty() ? LinkClass::LOS : LinkClass::NLOSV, 0, std::move(vehicles)};
}

} // namespace ns3::geometry
