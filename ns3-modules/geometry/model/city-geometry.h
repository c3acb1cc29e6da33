#ifndef CITY_GEOMETRY_H
#define CITY_GEOMETRY_H

#include "scenery.h"

#include "ns3/mobility-model.h"
#include "ns3/nstime.h"
#include "ns3/object.h"

#include <optional>
#include <unordered_map>

namespace ns3
{

/// The buildings, foliage and vehicles that radio waves meet, kept up to date as stations move.
class CityGeometry : public Object, public geometry::Scenery
{
  public:
    static TypeId GetTypeId();

    void AddBuilding(const geometry::Prism& building);
    void AddFoliage(const geometry::Prism& foliage);

    /// Adds a station, or changes it. The mobility model gives the antenna's position.
    void SetStation(Ptr<MobilityModel> mobility, const geometry::Station& station);
    void RemoveStation(Ptr<MobilityModel> mobility);

    /// For a station that was added. Without one its antenna is isotropic.
    void SetAntennaPattern(Ptr<MobilityModel> mobility, const geometry::AntennaPattern& pattern);

    /**
     * Holds every station where it is now, until the next call. Links are then computed once per
     * call. If this is never called, the stations are followed continuously.
     */
    void Freeze();

    bool IsFrozen() const
    {
        return m_frozen;
    }

    /// The two ends in one order whichever is given first, so that results agree to the last bit.
    std::pair<geometry::Antenna, geometry::Antenna> LocateInOrder(const Ptr<MobilityModel>& a,
                                                                  const Ptr<MobilityModel>& b);

    /// Null for a station that was not added. It is valid until the geometry next changes.
    const geometry::Antenna* Find(const MobilityModel* mobility)
    {
        RefreshIfStale();
        for (size_t slot = SlotOf(mobility);; slot = (slot + 1) & (m_slots.size() - 1))
        {
            if (m_slots[slot].first == mobility || !m_slots[slot].first)
            {
                return m_slots[slot].second;
            }
        }
    }

    /// By key.
    const std::vector<Ptr<MobilityModel>>& GetStations();

    /// In the same order.
    const std::vector<geometry::Antenna>& GetAntennas();

    /// Likewise.
    const std::vector<geometry::Placement>& GetPlacements();

    /// Changes whenever the geometry does, for those who cache results.
    uint64_t GetRevision()
    {
        RefreshIfStale();
        return m_revision;
    }

    /// The same for the buildings and the foliage alone.
    uint64_t GetObstacleRevision();

  private:
    struct Entry
    {
        Ptr<MobilityModel> mobility;
        geometry::Station station;
        std::optional<geometry::AntennaPattern> pattern;
    };

    void DoDispose() override;
    void NoteCourseChange(Ptr<const MobilityModel> mobility);
    geometry::Antenna Locate(const Ptr<MobilityModel>& mobility);
    void Refresh();

    void RefreshIfStale()
    {
        if (m_obstaclesChanged || m_stationsChanged || !m_frozen)
        {
            Refresh();
        }
    }

    size_t SlotOf(const MobilityModel* mobility) const
    {
        return (reinterpret_cast<uintptr_t>(mobility) * 0x9e3779b97f4a7c15 >> 32) &
               (m_slots.size() - 1);
    }

    void CaptureStations();

    std::vector<geometry::Prism> m_buildingList;
    std::vector<geometry::Prism> m_foliageList;
    std::unordered_map<const MobilityModel*, Entry> m_stations;
    std::vector<Ptr<MobilityModel>> m_byKey;
    std::vector<geometry::Antenna> m_antennas;     ///< In the same order
    std::vector<geometry::Placement> m_placements; ///< Likewise
    /// A flat hash table, since every link looks up two. Its size is a power of two.
    std::vector<std::pair<const MobilityModel*, const geometry::Antenna*>> m_slots{1};
    bool m_obstaclesChanged{false};
    bool m_stationsChanged{false};
    bool m_frozen{false};
    Time m_capturedAt;
    uint64_t m_revision{0};
    uint64_t m_obstacleRevision{0};
};

} // namespace ns3

#endif
