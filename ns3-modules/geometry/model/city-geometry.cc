#include "city-geometry.h"

#include "ns3/log.h"

#include "ns3/abort.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <bit>
#include <tuple>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Geometry");
using namespace geometry;

NS_OBJECT_ENSURE_REGISTERED(CityGeometry);

namespace
{
void
RequireSolid(const Prism& prism)
{
    const auto degenerate = [](const Ring& ring) { return ring.size() < 3; };
    NS_ABORT_MSG_IF(prism.rings.empty() || std::ranges::any_of(prism.rings, degenerate),
                    "An obstacle's outline, and each hole, needs at least three corners");
    NS_ABORT_MSG_IF(prism.topM <= prism.baseM, "An obstacle's top must be above its base");
}
} // namespace

TypeId
CityGeometry::GetTypeId()
{
    static TypeId tid = TypeId("ns3::CityGeometry")
                            .SetParent<Object>()
                            .SetGroupName("Geometry")
                            .AddConstructor<CityGeometry>();
    return tid;
}

void
CityGeometry::DoDispose()
{
    while (!m_stations.empty())
    {
        RemoveStation(m_stations.begin()->second.mobility);
    }
    m_byKey.clear();
    Object::DoDispose();
}

void
CityGeometry::AddBuilding(const Prism& building)
{
    RequireSolid(building);
    m_buildingList.push_back(building);
    m_obstaclesChanged = true;
}

void
CityGeometry::AddFoliage(const Prism& foliage)
{
    RequireSolid(foliage);
    m_foliageList.push_back(foliage);
    m_obstaclesChanged = true;
}

void
CityGeometry::SetStation(Ptr<MobilityModel> mobility, const Station& station)
{
    const auto [entry, isNew] = m_stations.try_emplace(PeekPointer(mobility));
    entry->second.mobility = mobility;
    entry->second.station = station;
    if (isNew)
    {
        mobility->TraceConnectWithoutContext("CourseChange",
                                             MakeCallback(&CityGeometry::NoteCourseChange, this));
    }
    m_stationsChanged = true;
}

void
CityGeometry::RemoveStation(Ptr<MobilityModel> mobility)
{
    mobility->TraceDisconnectWithoutContext("CourseChange",
                                            MakeCallback(&CityGeometry::NoteCourseChange, this));
    m_stations.erase(PeekPointer(mobility));
    m_stationsChanged = true;
}

void
CityGeometry::SetAntennaPattern(Ptr<MobilityModel> mobility, const AntennaPattern& pattern)
{
    const auto entry = m_stations.find(PeekPointer(mobility));
    NS_ABORT_MSG_IF(entry == m_stations.end(), "Add a station before its antenna's pattern");
    entry->second.pattern = pattern;
    m_stationsChanged = true;
}

void
CityGeometry::NoteCourseChange(Ptr<const MobilityModel>)
{
    m_stationsChanged = m_stationsChanged || !m_frozen;
}

void
CityGeometry::Freeze()
{
    NS_LOG_INFO("the stations stand still from now on, until the next call");
    m_frozen = true;
    CaptureStations();
}

void
CityGeometry::Refresh()
{
    if (m_obstaclesChanged)
    {
        m_buildings = std::make_shared<PrismIndex>(m_buildingList);
        m_foliage = std::make_shared<PrismIndex>(m_foliageList);
        m_obstaclesChanged = false;
        ++m_obstacleRevision;
        ++m_revision;
    }
    if (m_stationsChanged || (!m_frozen && m_capturedAt != Simulator::Now()))
    {
        CaptureStations();
    }
}

void
CityGeometry::CaptureStations()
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

    m_byKey.clear();
    m_placements.clear();
    for (const Entry* entry : entries)
    {
        m_byKey.push_back(entry->mobility);
        m_placements.push_back({entry->station, entry->mobility->GetPosition()});
    }
    m_antennas = Place(m_placements);
    m_slots.assign(std::bit_ceil(4 * entries.size() + 1), {});
    for (Antenna& antenna : m_antennas)
    {
        const Entry& entry = *entries[antenna.place];
        size_t slot = SlotOf(PeekPointer(entry.mobility));
        while (m_slots[slot].first)
        {
            slot = (slot + 1) & (m_slots.size() - 1);
        }
        m_slots[slot] = {PeekPointer(entry.mobility), &antenna};
        antenna.pattern = entry.pattern ? &*entry.pattern : nullptr;
    }
    m_capturedAt = Simulator::Now();
    m_stationsChanged = false;
    ++m_revision;
}

const std::vector<Ptr<MobilityModel>>&
CityGeometry::GetStations()
{
    Refresh();
    return m_byKey;
}

const std::vector<Antenna>&
CityGeometry::GetAntennas()
{
    Refresh();
    return m_antennas;
}

const std::vector<Placement>&
CityGeometry::GetPlacements()
{
    Refresh();
    return m_placements;
}

std::pair<Antenna, Antenna>
CityGeometry::LocateInOrder(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b)
{
    const Antenna first = Locate(a);
    const Antenna second = Locate(b);
    const bool swapped =
        std::tie(second.key, second.position) < std::tie(first.key, first.position);
    return swapped ? std::pair(second, first) : std::pair(first, second);
}

Antenna
CityGeometry::Locate(const Ptr<MobilityModel>& mobility)
{
    if (const Antenna* antenna = Find(PeekPointer(mobility)))
    {
        return *antenna;
    }
    const Ptr<Node> node = mobility->GetObject<Node>();
    return {mobility->GetPosition(), node ? node->GetId() : 0};
}

uint64_t
CityGeometry::GetObstacleRevision()
{
    Refresh();
    return m_obstacleRevision;
}

} // namespace ns3
