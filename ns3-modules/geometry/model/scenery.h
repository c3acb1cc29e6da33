#ifndef SCENERY_H
#define SCENERY_H

#include "antenna-pattern.h"
#include "blocker-hints.h"
#include "prism-index.h"

#include <memory>

namespace ns3::geometry
{

enum class LinkClass : uint8_t
{
    LOS,
    NLOSV, ///< Behind a vehicle
    NLOSF, ///< Behind foliage
    NLOSB, ///< Behind a building
};

constexpr uint32_t NO_BODY = UINT32_MAX;

/// What carries an antenna. A vehicle's body is a box centred under it; a site has none.
struct Station
{
    uint64_t key{0}; ///< Names the station in the random draws of its links
    bool roadside{false};
    double lengthM{0};
    double widthM{0};
    double heightM{0};
    double headingRad{0}; ///< Anticlockwise from the x axis

    bool operator==(const Station&) const = default;
};

Prism MakeBody(const Station& station, Point centre);

/// A station, and where its antenna is.
struct Placement
{
    Station station;
    Vector position;

    bool operator==(const Placement&) const = default;
};

/// One end of a link, as the geometry has it.
struct Antenna
{
    Vector position;
    uint64_t key{0};
    bool roadside{false};
    uint32_t body{NO_BODY}; ///< Its own vehicle, which never blocks it
    bool added{false};      ///< False for a node that the environment was not told of
    uint32_t place{0};      ///< Among GetStations(), if it was added
    const AntennaPattern* pattern{nullptr};

    double GetGainDbi(const Vector& towards) const
    {
        return pattern ? pattern->GetGainDbi(towards - position) : 0;
    }
};

/// What stands between two antennas.
struct Sight
{
    LinkClass linkClass{LinkClass::LOS};
    double foliageDepthM{0};
    std::vector<const Prism*> vehicles; ///< Valid until the stations are next captured
};

/// The obstacles at one instant. A copy is cheap and never changes, so another thread may use it.
class Scenery
{
  public:
    /// Puts these in the place of the stations that it had. They are by key, as is the result.
    std::vector<Antenna> Place(const std::vector<Placement>& placements);

    bool IsBehindBuilding(const Antenna& a, const Antenna& b) const;
    double GetFoliageDepthM(const Vector& a, const Vector& b) const;
    std::vector<const Prism*> FindVehiclesBetween(const Antenna& a, const Antenna& b) const;
    Sight Classify(const Antenna& a, const Antenna& b) const;

    const PrismIndex& GetBuildings() const
    {
        return *m_buildings;
    }

    const PrismIndex& GetFoliage() const
    {
        return *m_foliage;
    }

    const PrismIndex& GetVehicles() const
    {
        return *m_vehicles;
    }

  protected:
    std::shared_ptr<const PrismIndex> m_buildings{std::make_shared<PrismIndex>()};
    std::shared_ptr<const PrismIndex> m_foliage{m_buildings};
    std::shared_ptr<const PrismIndex> m_vehicles{m_buildings};
    std::shared_ptr<BlockerHints> m_blockers{std::make_shared<BlockerHints>(0)};
};

} // namespace ns3::geometry

#endif
