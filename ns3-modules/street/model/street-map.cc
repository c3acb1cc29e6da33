#include "street-map.h"

#include "ns3/log.h"

#include <utility>

namespace ns3::street
{

NS_LOG_COMPONENT_DEFINE("Street");

NS_OBJECT_ENSURE_REGISTERED(StreetMap);

namespace
{
/// Along its heading alone, so that the point is in its lane and not in a building.
Vector
FindAnchor(const Placement& placed)
{
    constexpr double GRAIN_M = 0.25; // Or rounding errors would move it at every update
    const Point forward{std::cos(placed.station.headingRad), std::sin(placed.station.headingRad)};
    const Point at = Ground(placed.position);
    const Point anchor =
        at - forward * std::remainder(Dot(at, forward), StreetMap::ANCHOR_SPACING_M);
    return {GRAIN_M * std::round(anchor.x / GRAIN_M),
            GRAIN_M * std::round(anchor.y / GRAIN_M),
            placed.position.z};
}
} // namespace

TypeId
StreetMap::GetTypeId()
{
    static TypeId tid = TypeId("ns3::street::StreetMap").SetParent<Object>().SetGroupName("Street");
    return tid;
}

Ptr<StreetMap>
StreetMap::Of(const Ptr<CityGeometry>& environment)
{
    if (!environment->GetObject<StreetMap>())
    {
        environment->AggregateObject(CreateObject<StreetMap>());
    }
    return environment->GetObject<StreetMap>();
}

uint32_t
StreetMap::Update(CityGeometry& environment)
{
    NS_LOG_INFO("places " << environment.GetAntennas().size() << " stations in the streets");
    if (m_ways && m_revision == environment.GetRevision())
    {
        return m_update;
    }
    m_revision = environment.GetRevision();
    ++m_update;
    const bool isNewCity = !m_ways || m_obstacleRevision != environment.GetObstacleRevision();
    if (isNewCity)
    {
        m_obstacleRevision = environment.GetObstacleRevision();
        m_ways = std::make_unique<StreetWays>(environment);
    }
    const std::vector<Antenna>& antennas = environment.GetAntennas();
    const std::vector<Placement>& placements = environment.GetPlacements();
    Renumber(antennas);
    for (const Antenna& antenna : antennas)
    {
        Tenant& tenant = m_tenants[GetNumber(antenna)];
        const bool isAnew = isNewCity || tenant.since == m_update || !environment.IsFrozen();
        const auto settle = [&](Site& site, const Vector& position) {
            if (isAnew || position != site.antenna.position ||
                antenna.pattern != site.antenna.pattern)
            {
                site.since = m_update;
                site.hasLegs = false;
            }
            site.antenna = antenna;
            site.antenna.position = position;
        };
        const bool drives = environment.IsFrozen() && antenna.body != NO_BODY;
        settle(tenant.exact, antenna.position);
        settle(tenant.anchor, drives ? FindAnchor(placements[antenna.place]) : antenna.position);
    }
    return m_update;
}

void
StreetMap::Renumber(const std::vector<Antenna>& antennas)
{
    const auto before = std::exchange(m_numbers, {});
    m_numbers.reserve(antennas.size());
    auto old = before.begin();
    for (const Antenna& antenna : antennas)
    {
        for (; old != before.end() && old->first < antenna.key; ++old)
        {
            m_unused.push_back(old->second);
        }
        if (old != before.end() && old->first == antenna.key)
        {
            m_numbers.push_back(*old++);
            continue;
        }
        if (m_unused.empty())
        {
            m_unused.push_back(m_tenants.size());
            m_tenants.emplace_back();
        }
        m_numbers.emplace_back(antenna.key, m_unused.back());
        m_tenants[m_unused.back()].since = m_update;
        m_unused.pop_back();
    }
    for (; old != before.end(); ++old)
    {
        m_unused.push_back(old->second);
    }
}

const std::vector<Leg>&
StreetMap::GetLegs(Site& site)
{
    if (!std::exchange(site.hasLegs, true))
    {
        m_ways->GetGraph().FindLegs(site.antenna, site.legs);
    }
    return site.legs;
}

} // namespace ns3::street
