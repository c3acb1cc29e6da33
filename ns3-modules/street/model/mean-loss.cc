#include "mean-loss.h"

#include "direct-way.h"
#include "street-formulas.h"

#include "ns3/gemv-formulas.h"
#include "ns3/vehicle-diffraction.h"

namespace ns3::street
{
namespace
{
constexpr double SHORTEST_LINK_M = 1; // The far-field formulas give gains below this
constexpr double FAR_FROM_DECADES = 2;
constexpr double WHOLLY_HIDDEN_DB = 20; // Of obstruction: nothing of the line of sight is left
constexpr double FILLED_NULL_DB = 20;

double
PeakGainDbi(const Antenna& antenna)
{
    return antenna.pattern ? antenna.pattern->gainDbi : 0;
}

/// What scattering gives back, behind buildings, of the gain that an antenna lacks in a direction.
double
NullFillDb(const Antenna& antenna, double gainDbi)
{
    return std::max(0.0, PeakGainDbi(antenna) - FILLED_NULL_DB - gainDbi);
}

double
ApartM(const Vector& a, const Vector& b)
{
    const Point apart = Ground(a) - Ground(b);
    return std::max(SHORTEST_LINK_M, std::sqrt(Dot(apart, apart) + (a.z - b.z) * (a.z - b.z)));
}
} // namespace

WayFinder::WayFinder(const Settings& settings, const Scenery& scenery, StreetMap& map)
    : m_settings(settings),
      m_scenery(scenery),
      m_map(map),
      m_canyon(settings.frequencyHz, settings.cornerLossDb),
      m_wavelengthM(gemv::WavelengthM(settings.frequencyHz)),
      m_foliageDbPerM(gemv::FoliageLossDbPerM(settings.frequencyHz))
{
}

MeanLoss
WayFinder::Find(Site& a, Site& b, Sightline sightline, bool countsVehicles)
{
    const Vector& from = a.antenna.position;
    const Vector& to = b.antenna.position;
    const double distanceM = ApartM(from, to);
    const double decades = Decibels(static_cast<float>(distanceM)) / 10;
    const double farDb =
        10 * (m_settings.farExponent - 2) * std::max(0.0, decades - FAR_FROM_DECADES);
    const Foliage foliage{m_settings.foliageShare * m_foliageDbPerM,
                          m_settings.foliageShare * 10 * (gemv::NLOSF_EXPONENT - 2) * decades};
    const double gainADbi = a.antenna.GetGainDbi(to);
    const double gainBDbi = b.antenna.GetGainDbi(from);
    const double fillDb = NullFillDb(a.antenna, gainADbi) + NullFillDb(b.antenna, gainBDbi);
    const double openDb =
        OpenLossDb(distanceM, from.z, to.z, m_wavelengthM) + farDb - gainADbi - gainBDbi;
    const bool isV2i = a.antenna.roadside || b.antenna.roadside;
    const double mapShare = isV2i ? m_settings.mastMapShare : 1;
    const auto obstruct = [&](double limitDb) {
        return FindObstruction(m_scenery.GetBuildings(),
                               from,
                               to,
                               {m_wavelengthM, m_settings.roofShare, m_settings.roofDoubt},
                               limitDb);
    };

    // With nothing in the way the streets do not matter.
    Obstruction obstruction = sightline == Sightline::CLEAR          ? Obstruction{}
                              : sightline == Sightline::LIKELY_CLEAR ? obstruct(0)
                                                                     : Obstruction{true, INFINITY};
    double streetDb = INFINITY;
    double mattersUpToDb = 0;
    if (obstruction.lossDb > 0)
    {
        const double limitDb = mapShare < 1 ? 300 : m_settings.maxLossDb + 1;
        streetDb = farDb + FindStreetLossDb(a, b, foliage, limitDb - farDb);
        mattersUpToDb = std::max(WHOLLY_HIDDEN_DB, streetDb - openDb + fillDb);
        obstruction = obstruct(mattersUpToDb);
    }

    LinkClass linkClass = obstruction.isBlocked ? LinkClass::NLOSB : LinkClass::LOS;
    const double hidden = std::min(1.0, obstruction.lossDb / WHOLLY_HIDDEN_DB);
    double lossDb = streetDb;
    if (obstruction.lossDb <= mattersUpToDb)
    {
        const double depthM = m_scenery.GetFoliageDepthM(from, to);
        const auto vehicles = hidden < 1 && countsVehicles
                                  ? m_scenery.FindVehiclesBetween(a.antenna, b.antenna)
                                  : std::vector<const Prism*>{};
        if (linkClass == LinkClass::LOS && (depthM > 0 || !vehicles.empty()))
        {
            linkClass = depthM > 0 ? LinkClass::NLOSF : LinkClass::NLOSV;
        }
        const double vehiclesDb =
            vehicles.empty() ? 0
                             : gemv::VehicleDiffractionLossDb(from, to, vehicles, m_wavelengthM);
        const double clearDb = openDb - hidden * fillDb +
                               std::max(foliage.GetLossDb(depthM), (1 - hidden) * vehiclesDb);
        // The streets take over gradually: they are no way past a lorry on a line of sight.
        const double allowedDb = hidden < 1 ? obstruction.lossDb / (1 - hidden) : INFINITY;
        lossDb = std::min(clearDb + obstruction.lossDb, std::max(streetDb, clearDb - allowedDb));
    }
    if (mapShare < 1)
    {
        const double logDistanceDb = gemv::FreeSpaceLossDb(100, m_wavelengthM) +
                                     m_settings.mastClutterLossDb +
                                     10 * m_settings.mastExponent * (decades - FAR_FROM_DECADES);
        lossDb = std::lerp(logDistanceDb - gainADbi - gainBDbi, lossDb, mapShare);
    }
    return {static_cast<float>(lossDb), static_cast<float>(hidden), linkClass};
}

double
WayFinder::FindStreetLossDb(Site& a, Site& b, const Foliage& foliage, double limitDb)
{
    const Vector& from = a.antenna.position;
    const Vector& to = b.antenna.position;
    const auto apartM = static_cast<float>(ApartM(from, to));
    m_canyon.SetHeights(from.z, to.z);
    const float straightLoss = m_canyon.GetStraightLoss(apartM);
    const float bestLoss =
        a.antenna.pattern || b.antenna.pattern
            ? straightLoss / Ratio(PeakGainDbi(a.antenna) + PeakGainDbi(b.antenna))
            : straightLoss;
    WayBatch ways(m_canyon, foliage, std::max(Ratio(limitDb), 100 * bestLoss));
    m_map.GetWays().Find(m_map.GetLegs(a), m_map.GetLegs(b), apartM, ways);
    const float loss = ways.TakeLeastLoss();
    if (loss >= 100 * bestLoss)
    {
        return Decibels(loss);
    }
    // The canyon's line of sight is weaker than ours, as it counts traffic. That comes in over the
    // first 20 dB of a corner.
    const double trafficDb =
        Decibels(straightLoss) - OpenLossDb(apartM, from.z, to.z, m_wavelengthM);
    const double share = std::clamp(1 - Decibels(loss / bestLoss) / 20, 0.0F, 1.0F);
    return Decibels(loss) - share * trafficDb;
}

} // namespace ns3::street
