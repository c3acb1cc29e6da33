#include "gemv-environment.h"

#include "ns3/abort.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

namespace ns3
{
using namespace gemv;

NS_OBJECT_ENSURE_REGISTERED(GemvEnvironment);

namespace
{
Prism
MakeBody(const Station& station, Point centre)
{
    const Point forward{std::cos(station.headingRad), std::sin(station.headingRad)};
    const Point ahead = forward * (station.lengthM / 2);
    const Point left = Point{-forward.y, forward.x} * (station.widthM / 2);
    const Ring outline{centre + ahead + left,
                       centre - ahead + left,
                       centre - ahead - left,
                       centre + ahead - left};
    return {{outline}, 0, station.heightM};
}

const Prism&
Checked(const Prism& prism)
{
    const auto degenerate = [](const Ring& ring) { return ring.size() < 3; };
    NS_ABORT_MSG_IF(prism.rings.empty() || std::ranges::any_of(prism.rings, degenerate),
                    "An obstacle's outline, and each hole, needs at least three corners");
    NS_ABORT_MSG_IF(prism.topM <= prism.baseM, "An obstacle's top must be above its base");
    return prism;
}
} // namespace

TypeId
GemvEnvironment::GetTypeId()
{
    static TypeId tid = TypeId("ns3::GemvEnvironment")
                            .SetParent<Object>()
                            .SetGroupName("Gemv")
                            .AddConstructor<GemvEnvironment>();
    return tid;
}

void
GemvEnvironment::DoDispose()
{
    while (!m_stations.empty())
    {
        RemoveStation(m_stations.begin()->second.mobility);
    }
    Object::DoDispose();
}

void
GemvEnvironment::AddBuilding(const Prism& building)
{
    m_buildingList.push_back(Checked(building));
    m_obstaclesChanged = true;
}

void
GemvEnvironment::AddFoliage(const Prism& foliage)
{
    m_foliageList.push_back(Checked(foliage));
    m_obstaclesChanged = true;
}

void
GemvEnvironment::SetStation(Ptr<MobilityModel> mobility, const Station& station)
{
    const auto [entry, isNew] = m_stations.try_emplace(PeekPointer(mobility));
    entry->second.mobility = mobility;
    entry->second.station = station;
    if (isNew)
    {
        mobility->TraceConnectWithoutContext(
            "CourseChange",
            MakeCallback(&GemvEnvironment::NoteCourseChange, this));
    }
    m_stationsChanged = true;
}

void
GemvEnvironment::RemoveStation(Ptr<MobilityModel> mobility)
{
    mobility->TraceDisconnectWithoutContext("CourseChange",
                                            MakeCallback(&GemvEnvironment::NoteCourseChange, this));
    m_stations.erase(PeekPointer(mobility));
    m_stationsChanged = true;
}

void
GemvEnvironment::NoteCourseChange(Ptr<const MobilityModel>)
{
    m_stationsChanged = m_stationsChanged || !m_frozen;
}

void
GemvEnvironment::Freeze()
{
    m_frozen = true;
    CaptureStations();
}

void
GemvEnvironment::Refresh()
{
    if (m_obstaclesChanged)
    {
        m_buildings = PrismIndex(m_buildingList);
        m_foliage = PrismIndex(m_foliageList);
        m_obstaclesChanged = false;
        ++m_revision;
    }
    if (m_stationsChanged || (!m_frozen && m_capturedAt != Simulator::Now()))
    {
        CaptureStations();
    }
}

void
GemvEnvironment::CaptureStations()
{
    // By key, because the map's order follows memory addresses, which differ from run to run.
    std::vector<Entry*> entries;
    entries.reserve(m_stations.size());
    for (auto& [mobility, entry] : m_stations)
    {
        entries.push_back(&entry);
    }
    const auto keyOf = [](const Entry* entry) { return entry->station.key; };
    std::ranges::sort(entries, {}, keyOf);
    NS_ABORT_MSG_IF(std::ranges::adjacent_find(entries, {}, keyOf) != entries.end(),
                    "Two stations have the same key; give each its own, such as its node's id");

    std::vector<Prism> bodies;
    for (Entry* entry : entries)
    {
        const Station& station = entry->station;
        const Vector position = entry->mobility->GetPosition();
        entry->antenna = {position, station.key, station.roadside, NO_BODY, true};
        if (station.lengthM > 0 && station.widthM > 0)
        {
            entry->antenna.body = bodies.size();
            bodies.push_back(MakeBody(station, Ground(position)));
        }
    }
    m_vehicles = PrismIndex(std::move(bodies));
    m_capturedAt = Simulator::Now();
    m_stationsChanged = false;
    ++m_revision;
}

Antenna
GemvEnvironment::Locate(Ptr<MobilityModel> mobility)
{
    Refresh();
    if (const auto entry = m_stations.find(PeekPointer(mobility)); entry != m_stations.end())
    {
        return entry->second.antenna;
    }
    const Ptr<Node> node = mobility->GetObject<Node>();
    return {mobility->GetPosition(), node ? node->GetId() : 0};
}

Sight
GemvEnvironment::Classify(const Antenna& a, const Antenna& b) const
{
    Sight sight;
    const Point from = Ground(a.position);
    const Point to = Ground(b.position);

    if (m_buildings.FindAlong(from, to, [&](uint32_t building) {
            return m_buildings[building].GetFractionInside(a.position, b.position) > 0;
        }))
    {
        sight.linkClass = LinkClass::NLOSB;
        return sight;
    }

    double inFoliage = 0;
    m_foliage.FindAlong(from, to, [&](uint32_t wood) {
        inFoliage += m_foliage[wood].GetFractionInside(a.position, b.position);
        return false;
    });
    if (inFoliage > 0)
    {
        sight.linkClass = LinkClass::NLOSF;
        sight.foliageDepthM = std::min(inFoliage, 1.0) * CalculateDistance(a.position, b.position);
        return sight;
    }

    // A roof below the ray still takes some power, so a vehicle's height is left to the loss.
    std::vector<Span> spans;
    m_vehicles.FindAlong(from, to, [&](uint32_t vehicle) {
        if (vehicle != a.body && vehicle != b.body)
        {
            m_vehicles[vehicle].FindSpans(from, to, spans);
            if (!spans.empty())
            {
                sight.vehicles.push_back(&m_vehicles[vehicle]);
            }
        }
        return false;
    });
    sight.linkClass = sight.vehicles.empty() ? LinkClass::LOS : LinkClass::NLOSV;
    return sight;
}

uint64_t
GemvEnvironment::GetRevision() const
{
    return m_revision;
}

const PrismIndex&
GemvEnvironment::GetBuildings() const
{
    return m_buildings;
}

const PrismIndex&
GemvEnvironment::GetFoliage() const
{
    return m_foliage;
}

const PrismIndex&
GemvEnvironment::GetVehicles() const
{
    return m_vehicles;
}

} // namespace ns3
