#include "link-formula.h"

#include "gemv-formulas.h"
#include "single-interaction-rays.h"
#include "small-scale-term.h"
#include "vehicle-diffraction.h"

namespace ns3::gemv
{
namespace
{
constexpr double SHORTEST_DISTANCE_M = 1; // The far-field formulas give gains below this
}

double
LinkFormula::GetFarthestRangeM() const
{
    return std::max({losRangeM, nlosvRangeM, nlosbRangeM});
}

bool
LinkFormula::IsTooLong(const Antenna& a, const Antenna& b) const
{
    return Length(Ground(b.position) - Ground(a.position)) > GetFarthestRangeM();
}

GeometricLossModel::Link
LinkFormula::Compute(const Scenery& scenery, const Antenna& a, const Antenna& b) const
{
    const Sight sight = scenery.Classify(a, b);
    GeometricLossModel::Link link{sight.linkClass};
    if (Length(Ground(b.position) - Ground(a.position)) > GetRangeM(sight.linkClass))
    {
        return link;
    }
    link.meanLossDb = GetMeanLossDb(scenery, a, b, sight);
    link.lossDb = link.meanLossDb;
    if (smallScale)
    {
        const uint64_t key = MixKey(MixKey(runKey, a.key), b.key);
        link.sigmaDb = GetSigmaDb(scenery, a, b, sight.linkClass);
        const double deviation =
            decorrelationM > 0
                ? NormalField(key, Ground(a.position), Ground(b.position), decorrelationM)
                : NormalFromKey(MixKey(key, period));
        link.lossDb += link.sigmaDb * deviation;
    }
    return link;
}

double
LinkFormula::GetRangeM(LinkClass linkClass) const
{
    if (linkClass == LinkClass::LOS)
    {
        return losRangeM;
    }
    return linkClass == LinkClass::NLOSV ? nlosvRangeM : nlosbRangeM;
}

double
LinkFormula::GetMeanLossDb(const Scenery& scenery,
                           const Antenna& a,
                           const Antenna& b,
                           const Sight& sight) const
{
    const double wavelengthM = WavelengthM(frequencyHz);
    const double groundM =
        std::max(SHORTEST_DISTANCE_M, Length(Ground(b.position) - Ground(a.position)));
    const double directM = std::hypot(groundM, a.position.z - b.position.z);
    switch (sight.linkClass)
    {
    case LinkClass::LOS:
        return TwoRayLossDb(groundM, a.position.z, b.position.z, wavelengthM);
    case LinkClass::NLOSV:
        return FreeSpaceLossDb(directM, wavelengthM) +
               VehicleDiffractionLossDb(a.position, b.position, sight.vehicles, wavelengthM);
    case LinkClass::NLOSF:
        return std::min(FreeSpaceLossDb(directM, wavelengthM) +
                            FoliageLossDbPerM(frequencyHz) * sight.foliageDepthM,
                        LogDistanceLossDb(directM, NLOSF_EXPONENT, wavelengthM));
    case LinkClass::NLOSB:
        break;
    }
    const double raysDb = singleInteractions
                              ? SingleInteractionLossDb(scenery, a, b, nlosbRangeM, wavelengthM)
                              : INFINITY;
    return std::min(raysDb, LogDistanceLossDb(directM, NLOSB_EXPONENT, wavelengthM));
}

double
LinkFormula::GetSigmaDb(const Scenery& scenery,
                        const Antenna& a,
                        const Antenna& b,
                        LinkClass linkClass) const
{
    const Ellipse around{Ground(a.position), Ground(b.position), GetRangeM(linkClass)};
    const double areaM2 = std::max(1.0, around.GetAreaM2());
    const int ownVehicles = (a.body != NO_BODY) + (b.body != NO_BODY);
    const double vehicles = scenery.GetVehicles().CountCentresInside(around);
    double coverM2 = scenery.GetBuildings().CountInside(around).areaM2;
    if (coverM2 / areaM2 / mostCover < 1) // More would not count
    {
        coverM2 += scenery.GetFoliage().CountInside(around).areaM2;
    }
    return SmallScaleSigmaDb(linkClass,
                             a.roadside || b.roadside,
                             singleInteractions,
                             std::max(0.0, vehicles - ownVehicles) / (areaM2 / 1e6) /
                                 mostVehiclesPerKm2,
                             coverM2 / areaM2 / mostCover);
}

} // namespace ns3::gemv
