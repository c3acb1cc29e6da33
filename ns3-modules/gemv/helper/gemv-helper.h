#ifndef GEMV_HELPER_H
#define GEMV_HELPER_H

#include "ns3/gemv-environment.h"

namespace ns3
{

/// Fills a GemvEnvironment from plain numbers.
class GemvHelper
{
  public:
    /// An upright box.
    static gemv::Prism MakeBlock(double lowXM,
                                 double lowYM,
                                 double highXM,
                                 double highYM,
                                 double topM);

    /**
     * A prism from flat arrays, as Python passes them.
     * @param cornersM x and y of each corner: the outline's, then those of each hole
     * @param ringSizes the number of corners in each ring
     */
    static gemv::Prism MakePrism(const double* cornersM,
                                 const uint32_t* ringSizes,
                                 size_t rings,
                                 double baseM,
                                 double topM);

    /// Adds a station that stands still, and returns its mobility model.
    static Ptr<MobilityModel> AddFixedStation(Ptr<GemvEnvironment> environment,
                                              const Vector& antenna,
                                              const gemv::Station& station);
};

} // namespace ns3

#endif
