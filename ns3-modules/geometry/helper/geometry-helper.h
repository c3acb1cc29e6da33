#ifndef GEOMETRY_HELPER_H
#define GEOMETRY_HELPER_H

#include "ns3/city-geometry.h"

namespace ns3
{

/// Fills a CityGeometry from plain numbers.
class GeometryHelper
{
  public:
    /// An upright box.
    static geometry::Prism MakeBlock(double lowXM,
                                     double lowYM,
                                     double highXM,
                                     double highYM,
                                     double topM);

    /**
     * A prism from flat arrays, as Python passes them.
     * @param cornersM x and y of each corner: the outline's, then those of each hole
     * @param ringSizes the number of corners in each ring
     */
    static geometry::Prism MakePrism(const double* cornersM,
                                     const uint32_t* ringSizes,
                                     size_t rings,
                                     double baseM,
                                     double topM);

    /// Adds a station that stands still, and returns its mobility model.
    static Ptr<MobilityModel> AddFixedStation(Ptr<CityGeometry> environment,
                                              const Vector& antenna,
                                              const geometry::Station& station);
};

} // namespace ns3

#endif
