#include "gemv-propagation-loss-model.h"

#include "ns3/log.h"

#include "small-scale-term.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Gemv");
using namespace gemv;

NS_OBJECT_ENSURE_REGISTERED(GemvPropagationLossModel);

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
    m_periodEndsAt = 0;
}

int64_t
GemvPropagationLossModel::DoAssignStreams(int64_t stream)
{
    m_stream = stream;
    m_periodEndsAt = 0;
    return 1;
}

double
GemvPropagationLossModel::DoCalcRxPower(double txPowerDbm,
                                        Ptr<MobilityModel> a,
                                        Ptr<MobilityModel> b) const
{
    Refresh();
    if (const Link* known = m_links.Find(PeekPointer(a), PeekPointer(b)))
    {
        return txPowerDbm - known->lossDb;
    }
    return txPowerDbm - (IsBeyondRange(a, b) ? NO_SIGNAL_LOSS_DB : GetLink(a, b).lossDb);
}

GemvPropagationLossModel::Link
GemvPropagationLossModel::GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    NS_LOG_LOGIC("the link from " << a->GetPosition() << " to " << b->GetPosition());
    Refresh();
    if (const Link* known = m_links.Find(PeekPointer(a), PeekPointer(b)))
    {
        return *known;
    }
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    const Link link = m_formula.Compute(*m_environment, first, second);
    if (first.added && second.added)
    {
        m_links.Add(PeekPointer(a), PeekPointer(b), link);
    }
    return link;
}

double
GemvPropagationLossModel::GetSilencedMeanLossDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    if (!IsBeyondRange(a, b) && GetLink(a, b).meanLossDb != NO_SIGNAL_LOSS_DB)
    {
        return NAN;
    }
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    return GetFormula().GetMeanLossDb(*m_environment,
                                      first,
                                      second,
                                      m_environment->Classify(first, second));
}

Reach
GemvPropagationLossModel::GetReach(const Ptr<MobilityModel>& station, double) const
{
    const Vector& at = m_environment->Find(PeekPointer(station))->position;
    return {at.x, at.y, (GetFormula().GetFarthestRangeM() + 1) / 2};
}

bool
GemvPropagationLossModel::IsBeyondRange(const Ptr<MobilityModel>& a,
                                        const Ptr<MobilityModel>& b) const
{
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    return GetFormula().IsTooLong(first, second);
}

LinkFormula
GemvPropagationLossModel::GetFormula() const
{
    return {m_frequencyHz,
            m_losRangeM,
            m_nlosvRangeM,
            m_nlosbRangeM,
            m_singleInteractions,
            m_smallScale,
            m_decorrelationM,
            m_mostVehiclesPerKm2,
            m_mostCover,
            m_formula.runKey,
            m_formula.period};
}

void
GemvPropagationLossModel::Refresh() const
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const int64_t length = m_smallScalePeriod.GetTimeStep();
    const bool isSamePeriod = (m_formula.period + 1) * length == m_periodEndsAt &&
                              now < m_periodEndsAt && now >= m_periodEndsAt - length;
    if (const uint64_t revision = m_environment->GetRevision();
        !isSamePeriod || revision != m_revision || GetFormula() != m_formula)
    {
        m_formula = GetFormula();
        m_formula.period = now / length;
        m_formula.runKey =
            MixKey(MixKey(RngSeedManager::GetSeed(), RngSeedManager::GetRun()), m_stream);
        m_periodEndsAt = (m_formula.period + 1) * length;
        m_revision = revision;
        m_links.Clear();
    }
}

} // namespace ns3
