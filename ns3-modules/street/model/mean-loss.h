#ifndef MEAN_LOSS_H
#define MEAN_LOSS_H

#include "street-map.h"

namespace ns3::street
{

/// The attributes that a link's mean loss rests on.
struct Settings
{
    double frequencyHz;
    double maxLossDb;
    double cornerLossDb;
    double roofShare;
    double roofDoubt;
    double farExponent;
    double foliageShare;
    double mastMapShare;
    double mastExponent;
    double mastClutterLossDb;

    bool operator==(const Settings&) const = default;
};

struct MeanLoss
{
    float lossDb; ///< Any value above the greatest loss stands for all
    float hidden; ///< From 0 on a line of sight to 1, where no vehicle bears on the link any more
    LinkClass linkClass;
};

/// What is known of the straight way beforehand. It changes only the time that a link takes.
enum class Sightline : uint8_t
{
    UNKNOWN,
    LIKELY_CLEAR,
    CLEAR,
};

/// The strongest of the ways between two sites, with the gains of their antennas.
class WayFinder
{
  public:
    /// Both must outlive it.
    WayFinder(const Settings& settings, const Scenery& scenery, StreetMap& map);

    const Settings& GetSettings() const
    {
        return m_settings;
    }

    MeanLoss Find(Site& a, Site& b, Sightline sightline, bool countsVehicles);

  private:
    /// It may give any loss above the limit for one that is.
    double FindStreetLossDb(Site& a, Site& b, const Foliage& foliage, double limitDb);

    Settings m_settings;
    const Scenery& m_scenery;
    StreetMap& m_map;
    Canyon m_canyon;
    double m_wavelengthM;
    double m_foliageDbPerM;
};

} // namespace ns3::street

#endif
