#ifndef OUTLETS_H
#define OUTLETS_H

#include "direct-way.h"
#include "mean-loss.h"

#include "ns3/reach.h"

namespace ns3::street
{

/**
 * How far stations are heard, and in which directions. Among buildings a long link needs a street
 * or open ground that leads its way, from each end or from a crossing near it.
 */
class Outlets
{
  public:
    /// The scenery and the map must outlive it.
    Outlets(const Settings& settings, const Scenery& scenery, StreetMap& map, double highestM);

    double GetHighestM() const
    {
        return m_highestM;
    }

    Reach GetReach(const Antenna& antenna);

  private:
    using Sectors = decltype(Reach::outlets);

    /// The sectors in which buildings leave a way out.
    Sectors Look(const Vector& from) const;
    Sectors FindOutlets(const Vector& position);

    const Scenery& m_scenery;
    StreetMap& m_map;
    Roofs m_roofs;
    double m_highestM;
    double m_rangeM;
    double m_allRoundM;
    std::array<double, 2> m_mostObstructionDb{}; ///< Where each ring starts
    /// By a square of the ground, as the first vehicle there saw them. A mast has its own.
    std::unordered_map<uint64_t, Sectors> m_ofPlaces;
    std::vector<std::optional<Sectors>> m_ofCrossings;
};

} // namespace ns3::street

#endif
