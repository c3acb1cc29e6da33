#ifndef LINK_FORMULA_H
#define LINK_FORMULA_H

#include "ns3/city-geometry.h"

#include "ns3/geometric-loss-model.h"

namespace ns3::gemv
{

using namespace geometry;

/// GEMV² with its settings, for one draw of the small-scale term. It knows no simulator.
struct LinkFormula
{
    double frequencyHz{};
    double losRangeM{};
    double nlosvRangeM{};
    double nlosbRangeM{};
    bool singleInteractions{};
    bool smallScale{};
    double decorrelationM{};
    double mostVehiclesPerKm2{};
    double mostCover{};
    uint64_t runKey{};
    int64_t period{};

    bool operator==(const LinkFormula&) const = default;

    double GetRangeM(LinkClass linkClass) const;
    double GetFarthestRangeM() const;
    bool IsTooLong(const Antenna& a, const Antenna& b) const;

    /// The two ends are in the order of CityGeometry::LocateInOrder.
    GeometricLossModel::Link Compute(const Scenery& scenery,
                                     const Antenna& a,
                                     const Antenna& b) const;
    double GetMeanLossDb(const Scenery& scenery,
                         const Antenna& a,
                         const Antenna& b,
                         const Sight& sight) const;
    double GetSigmaDb(const Scenery& scenery,
                      const Antenna& a,
                      const Antenna& b,
                      LinkClass linkClass) const;
};

} // namespace ns3::gemv

#endif
