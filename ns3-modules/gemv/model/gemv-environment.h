#ifndef GEMV_ENVIRONMENT_H
#define GEMV_ENVIRONMENT_H

#include "prism-index.h"

#include "ns3/mobility-model.h"
#include "ns3/nstime.h"
#include "ns3/object.h"

#include <unordered_map>

namespace ns3
{
namespace gemv
{

enum class LinkClass : uint8_t
{
    LOS,
    NLOSV, ///< Behind a vehicle
    NLOSF, ///< Behind foliage
    NLOSB, ///< Behind a building
};

/// What carries an antenna. A vehicle's body is a box centred under it; a mast has none.
struct Station
{
    uint64_t key{0}; ///< Names the station in the random draws of its links
    bool roadside{false};
    double lengthM{0};
    double widthM{0};
    double heightM{0};
    double headingRad{0}; ///< Anticlockwise from the x axis
};

constexpr uint32_t NO_BODY = UINT32_MAX;

/// One end of a link, as the geometry has it.
struct Antenna
{
    Vector position;
    uint64_t key{0};
    bool roadside{false};
    uint32_t body{NO_BODY}; ///< Its own vehicle, which never blocks it
    bool added{false};      ///< False for a node that the environment was not told of
};

/// What stands between two antennas.
struct Sight
{
    LinkClass linkClass{LinkClass::LOS};
    double foliageDepthM{0};
    std::vector<const Prism*> vehicles; ///< Valid until the stations are next captured
};

} // namespace gemv

/// The buildings, foliage and vehicles that radio waves meet, and GEMV²'s classes of link.
class GemvEnvironment : public Object
{
  public:
    static TypeId GetTypeId();

    void AddBuilding(const gemv::Prism& building);
    void AddFoliage(const gemv::Prism& foliage);

    /// Adds a station, or changes it. The mobility model gives the antenna's position.
    void SetStation(Ptr<MobilityModel> mobility, const gemv::Station& station);
    void RemoveStation(Ptr<MobilityModel> mobility);

    /**
     * Holds every station where it is now, until the next call. Links are then computed once per
     * call. If this is never called, the stations are followed continuously.
     */
    void Freeze();

    /// The two ends in one order whichever is given first, so that results agree to the last bit.
    std::pair<gemv::Antenna, gemv::Antenna> LocateInOrder(const Ptr<MobilityModel>& a,
                                                          const Ptr<MobilityModel>& b);

    /// By key.
    const std::vector<Ptr<MobilityModel>>& GetStations();

    bool IsBehindBuilding(const gemv::Antenna& a, const gemv::Antenna& b) const;
    std::vector<const gemv::Prism*> FindVehiclesBetween(const gemv::Antenna& a,
                                                        const gemv::Antenna& b) const;
    gemv::Sight Classify(const gemv::Antenna& a, const gemv::Antenna& b) const;

    /// Changes whenever the geometry does, for those who cache results.
    uint64_t GetRevision();

    const gemv::PrismIndex& GetBuildings() const;
    const gemv::PrismIndex& GetFoliage() const;
    const gemv::PrismIndex& GetVehicles() const;

  private:
    struct Entry
    {
        Ptr<MobilityModel> mobility;
        gemv::Station station;
        gemv::Antenna antenna;
    };

    void DoDispose() override;
    void NoteCourseChange(Ptr<const MobilityModel> mobility);
    gemv::Antenna Locate(const Ptr<MobilityModel>& mobility) const;
    void Refresh();
    void CaptureStations();

    std::vector<gemv::Prism> m_buildingList;
    std::vector<gemv::Prism> m_foliageList;
    gemv::PrismIndex m_buildings;
    gemv::PrismIndex m_foliage;
    gemv::PrismIndex m_vehicles;
    std::unordered_map<const MobilityModel*, Entry> m_stations;
    std::vector<Ptr<MobilityModel>> m_byKey;
    bool m_obstaclesChanged{false};
    bool m_stationsChanged{false};
    bool m_frozen{false};
    Time m_capturedAt;
    uint64_t m_revision{0};
};

} // namespace ns3

#endif
