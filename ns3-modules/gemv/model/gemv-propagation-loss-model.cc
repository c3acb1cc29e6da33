#include "gemv-propagation-loss-model.h"

#include "gemv-formulas.h"
#include "single-interaction-rays.h"
#include "small-scale-term.h"
#include "vehicle-diffraction.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3
{
using namespace gemv;

NS_OBJECT_ENSURE_REGISTERED(GemvPropagationLossModel);

namespace
{
constexpr double SHORTEST_DISTANCE_M = 1; // The far-field formulas give gains below this
}

TypeId
GemvPropagationLossModel::GetTypeId()
{
    using Self = GemvPropagationLossModel;
    static TypeId tid =
        TypeId("ns3::GemvPropagationLossModel")
            .SetParent<GeometricLossModel>()
            .SetGroupName("Gemv")
            .AddConstructor<Self>()
            .AddAttribute("Frequency",
                          "The carrier frequency in Hz.",
                          DoubleValue(4e9),
                          MakeDoubleAccessor(&Self::m_frequencyHz),
                          MakeDoubleChecker<double>(1e6))
            .AddAttribute("LosRange",
                          "The distance in m beyond which a clear link has no signal.",
                          DoubleValue(500),
                          MakeDoubleAccessor(&Self::m_losRangeM),
                          MakeDoubleChecker<double>(1))
            .AddAttribute("NlosvRange",
                          "The same for a link behind vehicles.",
                          DoubleValue(400),
                          MakeDoubleAccessor(&Self::m_nlosvRangeM),
                          MakeDoubleChecker<double>(1))
            .AddAttribute("NlosbRange",
                          "The same for a link behind buildings or foliage.",
                          DoubleValue(300),
                          MakeDoubleAccessor(&Self::m_nlosbRangeM),
                          MakeDoubleChecker<double>(1))
            .AddAttribute("SingleInteractions",
                          "Whether rays with one reflection or diffraction get round buildings.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::m_singleInteractions),
                          MakeBooleanChecker())
            .AddAttribute("SmallScale",
                          "Whether to add the random small-scale term.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_smallScale),
                          MakeBooleanChecker())
            .AddAttribute("SmallScalePeriod",
                          "How long a link keeps one draw of the small-scale term.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&Self::m_smallScalePeriod),
                          MakeTimeChecker(MicroSeconds(1)))
            .AddAttribute("DecorrelationDistance",
                          "If not 0, the small-scale term follows the two positions and not the "
                          "time: this many metres of travel bring its correlation down to 1/e.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_decorrelationM),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("MaxVehicleDensity",
                          "Vehicles per square km at which the small-scale term stops growing.",
                          DoubleValue(500),
                          MakeDoubleAccessor(&Self::m_mostVehiclesPerKm2),
                          MakeDoubleChecker<double>(1))
            .AddAttribute("MaxCover",
                          "The share of ground under buildings and foliage at which it does.",
                          DoubleValue(0.8),
                          MakeDoubleAccessor(&Self::m_mostCover),
                          MakeDoubleChecker<double>(0.01, 1));
    return tid;
}

void
GemvPropagationLossModel::SetEnvironment(Ptr<CityGeometry> environment)
{
    m_environment = environment;
    m_period = -1;
}

int64_t
GemvPropagationLossModel::DoAssignStreams(int64_t stream)
{
    m_stream = stream;
    m_period = -1;
    return 1;
}

double
GemvPropagationLossModel::DoCalcRxPower(double txPowerDbm,
                                        Ptr<MobilityModel> a,
                                        Ptr<MobilityModel> b) const
{
    Refresh();
    if (const double* lossDb = m_lossesDb.Find(PeekPointer(a), PeekPointer(b)))
    {
        return txPowerDbm - *lossDb;
    }
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    if (IsTooLong(first, second))
    {
        return txPowerDbm - NO_SIGNAL_LOSS_DB;
    }
    const double lossDb = ComputeLink(first, second).lossDb;
    if (first.added && second.added)
    {
        m_lossesDb.Add(PeekPointer(a), PeekPointer(b), lossDb);
    }
    return txPowerDbm - lossDb;
}

GemvPropagationLossModel::Link
GemvPropagationLossModel::GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    Refresh();
    if (const Link* known = m_links.Find(PeekPointer(a), PeekPointer(b)))
    {
        return *known;
    }
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    const Link link = ComputeLink(first, second);
    if (first.added && second.added)
    {
        m_links.Add(PeekPointer(a), PeekPointer(b), link);
        m_lossesDb.Add(PeekPointer(a), PeekPointer(b), link.lossDb);
    }
    return link;
}

double
GemvPropagationLossModel::GetUnlimitedMeanLossDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    return GetMeanLossDb(first, second, m_environment->Classify(first, second));
}

double
GemvPropagationLossModel::GetFarthestRangeM() const
{
    return std::max({m_losRangeM, m_nlosvRangeM, m_nlosbRangeM});
}

bool
GemvPropagationLossModel::IsTooLong(const Antenna& a, const Antenna& b) const
{
    return Length(Ground(b.position) - Ground(a.position)) > GetFarthestRangeM();
}

void
GemvPropagationLossModel::Refresh() const
{
    const int64_t period = Simulator::Now().GetTimeStep() / m_smallScalePeriod.GetTimeStep();
    if (const uint64_t revision = m_environment->GetRevision();
        period != m_period || revision != m_revision)
    {
        m_lossesDb.Clear();
        m_links.Clear();
        m_period = period;
        m_revision = revision;
        m_runKey = MixKey(MixKey(RngSeedManager::GetSeed(), RngSeedManager::GetRun()), m_stream);
    }
}

GemvPropagationLossModel::Link
GemvPropagationLossModel::ComputeLink(const Antenna& a, const Antenna& b) const
{
    const Sight sight = m_environment->Classify(a, b);
    Link link{sight.linkClass};
    if (Length(Ground(b.position) - Ground(a.position)) > GetRangeM(sight.linkClass))
    {
        return link;
    }
    link.meanLossDb = GetMeanLossDb(a, b, sight);
    link.lossDb = link.meanLossDb;
    if (m_smallScale)
    {
        const uint64_t key = MixKey(MixKey(m_runKey, a.key), b.key);
        link.sigmaDb = GetSigmaDb(a, b, sight.linkClass);
        const double deviation =
            m_decorrelationM > 0
                ? NormalField(key, Ground(a.position), Ground(b.position), m_decorrelationM)
                : NormalFromKey(MixKey(key, m_period));
        link.lossDb += link.sigmaDb * deviation;
    }
    return link;
}

double
GemvPropagationLossModel::GetRangeM(LinkClass linkClass) const
{
    if (linkClass == LinkClass::LOS)
    {
        return m_losRangeM;
    }
    return linkClass == LinkClass::NLOSV ? m_nlosvRangeM : m_nlosbRangeM;
}

double
GemvPropagationLossModel::GetMeanLossDb(const Antenna& a,
                                        const Antenna& b,
                                        const Sight& sight) const
{
    const double wavelengthM = WavelengthM(m_frequencyHz);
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
                            FoliageLossDbPerM(m_frequencyHz) * sight.foliageDepthM,
                        LogDistanceLossDb(directM, NLOSF_EXPONENT, wavelengthM));
    case LinkClass::NLOSB:
        break;
    }
    const double raysDb =
        m_singleInteractions
            ? SingleInteractionLossDb(*m_environment, a, b, m_nlosbRangeM, wavelengthM)
            : INFINITY;
    return std::min(raysDb, LogDistanceLossDb(directM, NLOSB_EXPONENT, wavelengthM));
}

double
GemvPropagationLossModel::GetSigmaDb(const Antenna& a, const Antenna& b, LinkClass linkClass) const
{
    const Ellipse around{Ground(a.position), Ground(b.position), GetRangeM(linkClass)};
    const double areaM2 = std::max(1.0, around.GetAreaM2());
    const int ownVehicles = (a.body != NO_BODY) + (b.body != NO_BODY);
    const double vehicles = m_environment->GetVehicles().CountInside(around).count;
    const double coverM2 = m_environment->GetBuildings().CountInside(around).areaM2 +
                           m_environment->GetFoliage().CountInside(around).areaM2;
    return SmallScaleSigmaDb(linkClass,
                             a.roadside || b.roadside,
                             m_singleInteractions,
                             std::max(0.0, vehicles - ownVehicles) / (areaM2 / 1e6) /
                                 m_mostVehiclesPerKm2,
                             coverM2 / areaM2 / m_mostCover);
}

} // namespace ns3
