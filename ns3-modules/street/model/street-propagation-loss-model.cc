#include "street-propagation-loss-model.h"

#include "direct-way.h"
#include "street-formulas.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/gemv-formulas.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/small-scale-term.h"
#include "ns3/uinteger.h"
#include "ns3/vehicle-diffraction.h"

namespace ns3
{
using namespace street;
using gemv::MixKey;

NS_OBJECT_ENSURE_REGISTERED(StreetPropagationLossModel);

namespace
{
constexpr double SHORTEST_LINK_M = 1; // The far-field formulas give gains below this
constexpr double FAR_FROM_M = 100;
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
} // namespace

TypeId
StreetPropagationLossModel::GetTypeId()
{
    using Self = StreetPropagationLossModel;
    static TypeId tid =
        TypeId("ns3::StreetPropagationLossModel")
            .SetParent<GeometricLossModel>()
            .SetGroupName("Street")
            .AddConstructor<Self>()
            .AddAttribute("Frequency",
                          "The carrier frequency in Hz.",
                          DoubleValue(4e9),
                          MakeDoubleAccessor(&Self::SetFrequency, &Self::GetFrequency),
                          MakeDoubleChecker<double>(1e6))
            .AddAttribute(
                "MaxLoss",
                "The mean loss in dB, antennas included, beyond which a link has no signal.",
                DoubleValue(144),
                MakeDoubleAccessor(&Self::m_maxLossDb),
                MakeDoubleChecker<double>(0, 300))
            .AddAttribute("CornerLoss",
                          "The dB lost in the first 30 m past a corner: 20 urban, 30 residential.",
                          DoubleValue(20),
                          MakeDoubleAccessor(&Self::SetCornerLoss, &Self::GetCornerLoss),
                          MakeDoubleChecker<double>(0, 100))
            .AddAttribute("RoofShare",
                          "The share of the diffraction loss that remains for roofs below the "
                          "higher antenna.",
                          DoubleValue(0.55),
                          MakeDoubleAccessor(&Self::m_roofShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("FarExponent",
                          "The path-loss exponent beyond 100 m; more than 2 stands for clutter "
                          "that the map lacks.",
                          DoubleValue(2),
                          MakeDoubleAccessor(&Self::m_farExponent),
                          MakeDoubleChecker<double>(1.5, 6))
            .AddAttribute("FoliageShare",
                          "A factor on the loss in foliage.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Self::m_foliageShare),
                          MakeDoubleChecker<double>(0, 3))
            .AddAttribute("Shadowing",
                          "Whether to add shadowing.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_shadowing),
                          MakeBooleanChecker())
            .AddAttribute("LosSigma",
                          "The shadowing in dB between vehicles with no building between them.",
                          DoubleValue(3),
                          MakeDoubleAccessor(&Self::m_losSigmaDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("NlosSigma",
                          "The same behind a building.",
                          DoubleValue(4),
                          MakeDoubleAccessor(&Self::m_nlosSigmaDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("MastLosSigma",
                          "As LosSigma, with a mast at one end.",
                          DoubleValue(4),
                          MakeDoubleAccessor(&Self::m_mastLosSigmaDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("MastNlosSigma",
                          "As NlosSigma, with a mast at one end.",
                          DoubleValue(6),
                          MakeDoubleAccessor(&Self::m_mastNlosSigmaDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("DecorrelationDistance",
                          "The metres of travel that bring the correlation of shadowing between "
                          "vehicles down to 1/e.",
                          DoubleValue(10),
                          MakeDoubleAccessor(&Self::m_decorrelationM),
                          MakeDoubleChecker<double>(0.1))
            .AddAttribute("MastDecorrelationDistance",
                          "The same with a mast at one end.",
                          DoubleValue(42),
                          MakeDoubleAccessor(&Self::m_mastDecorrelationM),
                          MakeDoubleChecker<double>(0.1))
            .AddAttribute("FastFading",
                          "Whether each transmission fades.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_fastFading),
                          MakeBooleanChecker())
            .AddAttribute("LosFadingM",
                          "Nakagami's m on a clear link.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&Self::m_losFadingM),
                          MakeUintegerChecker<uint32_t>(1, 50))
            .AddAttribute("NlosFadingM",
                          "Nakagami's m on any other; 1 is Rayleigh.",
                          UintegerValue(2),
                          MakeUintegerAccessor(&Self::m_nlosFadingM),
                          MakeUintegerChecker<uint32_t>(1, 50))
            .AddAttribute("CoherenceTime",
                          "How long a link keeps one draw of fast fading.",
                          TimeValue(MicroSeconds(500)),
                          MakeTimeAccessor(&Self::m_coherenceTime),
                          MakeTimeChecker(NanoSeconds(1)));
    return tid;
}

void
StreetPropagationLossModel::DoDispose()
{
    m_ways.reset();
    GeometricLossModel::DoDispose();
}

void
StreetPropagationLossModel::SetFrequency(double frequencyHz)
{
    m_frequencyHz = frequencyHz;
    m_wavelengthM = gemv::WavelengthM(frequencyHz);
    m_foliageDbPerM = gemv::FoliageLossDbPerM(frequencyHz);
    m_canyon.reset();
    m_revision.reset();
}

double
StreetPropagationLossModel::GetFrequency() const
{
    return m_frequencyHz;
}

void
StreetPropagationLossModel::SetCornerLoss(double lossDb)
{
    m_cornerLossDb = lossDb;
    m_canyon.reset();
    m_revision.reset();
}

double
StreetPropagationLossModel::GetCornerLoss() const
{
    return m_cornerLossDb;
}

void
StreetPropagationLossModel::SetEnvironment(Ptr<CityGeometry> environment)
{
    m_environment = environment;
    m_ways.reset();
    m_revision.reset();
}

int64_t
StreetPropagationLossModel::DoAssignStreams(int64_t stream)
{
    m_stream = stream;
    m_revision.reset();
    return 1;
}

std::vector<Crossing>
StreetPropagationLossModel::GetCrossings() const
{
    Refresh();
    return m_ways->GetGraph().GetCrossings();
}

void
StreetPropagationLossModel::Refresh() const
{
    const uint64_t revision = m_environment->GetRevision();
    if (revision == m_revision)
    {
        return;
    }
    if (!m_ways || m_obstacleRevision != m_environment->GetObstacleRevision())
    {
        m_obstacleRevision = m_environment->GetObstacleRevision();
        m_ways = std::make_unique<StreetWays>(*m_environment);
    }
    if (!m_canyon)
    {
        m_canyon = std::make_unique<Canyon>(m_frequencyHz, m_cornerLossDb);
    }
    m_revision = revision;
    ++m_stationRevision;
    m_links.Clear();
    m_stations.resize(m_environment->GetStations().size());
    m_runKey = MixKey(MixKey(RngSeedManager::GetSeed(), RngSeedManager::GetRun()), m_stream);
}

StreetPropagationLossModel::Station&
StreetPropagationLossModel::GetStation(const Antenna& antenna, Station& spare) const
{
    Station& station = antenna.added ? m_stations[antenna.place] : spare;
    if (station.revision != m_stationRevision)
    {
        station.revision = m_stationRevision;
        station.antenna = antenna;
        station.shadowFields = {};
        m_ways->GetGraph().FindLegs(antenna, station.legs);
    }
    return station;
}

StreetPropagationLossModel::StoredLink
StreetPropagationLossModel::FindLink(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const
{
    Refresh();
    if (const StoredLink* known = m_links.Find(PeekPointer(a), PeekPointer(b)))
    {
        return *known;
    }
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    static thread_local std::array<Station, 2> spares;
    spares[0].revision = spares[1].revision = 0;
    const StoredLink link =
        ComputeLink(GetStation(first, spares[0]), GetStation(second, spares[1]));
    if (first.added && second.added)
    {
        m_links.Add(PeekPointer(a), PeekPointer(b), link);
    }
    return link;
}

StreetPropagationLossModel::StoredLink
StreetPropagationLossModel::ComputeLink(Station& a, Station& b) const
{
    const Vector& from = a.antenna.position;
    const Vector& to = b.antenna.position;
    const double distanceM = std::max(SHORTEST_LINK_M, CalculateDistance(from, to));
    const double decades = Decibels(static_cast<float>(distanceM)) / 10;
    const double farDb = 10 * (m_farExponent - 2) * std::max(0.0, decades - std::log10(FAR_FROM_M));
    const Foliage foliage{m_foliageShare * m_foliageDbPerM,
                          m_foliageShare * 10 * (gemv::NLOSF_EXPONENT - 2) * decades};
    const double gainADbi = a.antenna.GetGainDbi(to);
    const double gainBDbi = b.antenna.GetGainDbi(from);
    const double fillDb = NullFillDb(a.antenna, gainADbi) + NullFillDb(b.antenna, gainBDbi);
    const double openDb =
        OpenLossDb(distanceM, from.z, to.z, m_wavelengthM) + farDb - gainADbi - gainBDbi;

    const double streetDb = farDb + FindStreetLossDb(a, b, foliage, m_maxLossDb + 1 - farDb);
    const double mattersUpToDb = std::max(WHOLLY_HIDDEN_DB, streetDb - openDb + fillDb);
    const Obstruction obstruction = FindObstruction(m_environment->GetBuildings(),
                                                    from,
                                                    to,
                                                    m_wavelengthM,
                                                    m_roofShare,
                                                    mattersUpToDb);

    StoredLink link;
    link.linkClass = obstruction.isBlocked ? LinkClass::NLOSB : LinkClass::LOS;
    const double hidden = std::min(1.0, obstruction.lossDb / WHOLLY_HIDDEN_DB);
    double lossDb = streetDb;
    if (obstruction.lossDb <= mattersUpToDb)
    {
        const double clearDb = openDb - hidden * fillDb +
                               GetClutterDb(a.antenna, b.antenna, foliage, hidden, link.linkClass);
        // The streets take over gradually: they are no way past a lorry on a line of sight.
        const double allowedDb = hidden < 1 ? obstruction.lossDb / (1 - hidden) : INFINITY;
        lossDb = std::min(clearDb + obstruction.lossDb, std::max(streetDb, clearDb - allowedDb));
    }
    link.key = MixKey(MixKey(m_runKey, a.antenna.key), b.antenna.key);
    if (lossDb <= m_maxLossDb)
    {
        link.meanLossDb = static_cast<float>(lossDb);
    }
    if (lossDb <= m_maxLossDb || a.antenna.roadside || b.antenna.roadside) // For GetLinkAround
    {
        AddShadowing(a, b, hidden, link);
    }
    return link;
}

double
StreetPropagationLossModel::FindStreetLossDb(const Station& a,
                                             const Station& b,
                                             const Foliage& foliage,
                                             double limitDb) const
{
    const Vector& from = a.antenna.position;
    const Vector& to = b.antenna.position;
    const auto apartM = static_cast<float>(std::max(SHORTEST_LINK_M, CalculateDistance(from, to)));
    m_canyon->SetHeights(from.z, to.z);
    const float straightLoss = m_canyon->GetStraightLoss(apartM);
    const float bestLoss =
        a.antenna.pattern || b.antenna.pattern
            ? straightLoss / Ratio(PeakGainDbi(a.antenna) + PeakGainDbi(b.antenna))
            : straightLoss;
    WayBatch ways(*m_canyon, foliage, std::max(Ratio(limitDb), 100 * bestLoss));
    m_ways->Find(a.legs, b.legs, apartM, ways);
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

double
StreetPropagationLossModel::GetClutterDb(const Antenna& a,
                                         const Antenna& b,
                                         const Foliage& foliage,
                                         double hidden,
                                         LinkClass& linkClass) const
{
    const double depthM = m_environment->GetFoliageDepthM(a.position, b.position);
    const auto vehicles =
        hidden < 1 ? m_environment->FindVehiclesBetween(a, b) : std::vector<const Prism*>{};
    if (linkClass == LinkClass::LOS && (depthM > 0 || !vehicles.empty()))
    {
        linkClass = depthM > 0 ? LinkClass::NLOSF : LinkClass::NLOSV;
    }
    const double vehiclesDb =
        vehicles.empty()
            ? 0
            : gemv::VehicleDiffractionLossDb(a.position, b.position, vehicles, m_wavelengthM);
    return std::max(foliage.GetLossDb(depthM), (1 - hidden) * vehiclesDb);
}

void
StreetPropagationLossModel::AddShadowing(Station& a,
                                         Station& b,
                                         double hidden,
                                         StoredLink& link) const
{
    if (!m_shadowing)
    {
        return;
    }
    const bool hasMast = a.antenna.roadside || b.antenna.roadside;
    const auto fieldsOf = [&](Station& station) -> const ShadowFields& {
        std::optional<ShadowFields>& known = station.shadowFields[hasMast];
        return known ? *known
                     : known.emplace(
                           SampleShadowFields(MixKey(~m_runKey, hasMast),
                                              Ground(station.antenna.position),
                                              hasMast ? m_mastDecorrelationM : m_decorrelationM));
    };
    const double sigmaDb = hasMast ? std::lerp(m_mastLosSigmaDb, m_mastNlosSigmaDb, hidden)
                                   : std::lerp(m_losSigmaDb, m_nlosSigmaDb, hidden);
    link.sigmaDb = static_cast<float>(sigmaDb);
    link.shadowingDb = static_cast<float>(sigmaDb * CombineShadowFields(fieldsOf(a), fieldsOf(b)));
}

GeometricLossModel::Link
StreetPropagationLossModel::GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const StoredLink link = FindLink(a, b);
    if (link.meanLossDb == NO_SIGNAL_LOSS_DB)
    {
        return {link.linkClass};
    }
    return {link.linkClass, link.meanLossDb, link.sigmaDb, link.meanLossDb + link.shadowingDb};
}

GeometricLossModel::Link
StreetPropagationLossModel::GetLinkAround(double meanLossDb,
                                          Ptr<MobilityModel> a,
                                          Ptr<MobilityModel> b) const
{
    const StoredLink link = FindLink(a, b);
    return {link.linkClass, meanLossDb, link.sigmaDb, meanLossDb + link.shadowingDb};
}

bool
StreetPropagationLossModel::HasFastFading() const
{
    return m_fastFading;
}

double
StreetPropagationLossModel::GetFastFadingDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    return DrawFadingDb(FindLink(a, b));
}

double
StreetPropagationLossModel::DrawFadingDb(const StoredLink& link) const
{
    if (!m_fastFading)
    {
        return 0;
    }
    const int64_t period = Simulator::Now().GetTimeStep() / m_coherenceTime.GetTimeStep();
    return NakagamiLossDb(MixKey(link.key, period),
                          link.linkClass == LinkClass::LOS ? m_losFadingM : m_nlosFadingM);
}

double
StreetPropagationLossModel::DoCalcRxPower(double txPowerDbm,
                                          Ptr<MobilityModel> a,
                                          Ptr<MobilityModel> b) const
{
    const StoredLink link = FindLink(a, b);
    if (link.meanLossDb == NO_SIGNAL_LOSS_DB)
    {
        return txPowerDbm - NO_SIGNAL_LOSS_DB;
    }
    return txPowerDbm - (link.meanLossDb + link.shadowingDb) - DrawFadingDb(link);
}

} // namespace ns3
