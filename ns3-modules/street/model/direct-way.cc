#include "direct-way.h"

#include "street-formulas.h"

namespace ns3::street
{
using namespace geometry;

namespace
{
constexpr double NEAREST_EDGE_M = 1;

/// The steepest edge that each end sees above one line.
struct Horizon
{
    double slopeA{0};
    double slopeB{0};

    void Raise(double heightM, double toAM, double toBM)
    {
        slopeA = std::max(slopeA, heightM / std::max(toAM, NEAREST_EDGE_M));
        slopeB = std::max(slopeB, heightM / std::max(toBM, NEAREST_EDGE_M));
    }
};

/// The buildings along one ray. Each can only add to the loss.
class Profile
{
  public:
    Profile(const Vector& a, const Vector& b)
        : m_a(a),
          m_riseM(b.z - a.z),
          m_groundM(Length(Ground(b) - Ground(a)))
    {
    }

    void Add(const Prism& building, const Span& span)
    {
        const double fromZM = m_a.z + span.from * m_riseM;
        const double toZM = m_a.z + span.to * m_riseM;
        const auto [lowM, highM] = std::minmax(fromZM, toZM);
        const double withinM = std::min(highM, building.topM) - std::max(lowM, building.baseM);
        if (lowM >= building.topM || withinM < 0)
        {
            return;
        }
        const double insideM =
            (span.to - span.from) * m_groundM * (highM > lowM ? withinM / (highM - lowM) : 1);
        m_throughDb += ThroughLossDb(insideM);
        // A tower whose corner is only clipped is no higher than the way round it is far.
        const double tallestM = insideM / 2 * (1 + insideM / 4);
        const double higherEndM = m_a.z + std::max(0.0, m_riseM);
        for (const double share : {span.from, span.to})
        {
            const double rayM = m_a.z + share * m_riseM;
            const double topM = std::min(building.topM, rayM + tallestM);
            m_overRay.Raise(topM - rayM, share * m_groundM, (1 - share) * m_groundM);
            m_overBoth.Raise(topM - higherEndM, share * m_groundM, (1 - share) * m_groundM);
        }
    }

    double GetThroughDb() const
    {
        return m_throughDb;
    }

    double GetOverDb(double wavelengthM, double roofShare) const
    {
        const auto lossDb = [&](const Horizon& horizon) {
            return BullingtonLossDb(horizon.slopeA, horizon.slopeB, m_groundM, wavelengthM);
        };
        return roofShare * lossDb(m_overRay) + (1 - roofShare) * lossDb(m_overBoth);
    }

  private:
    Vector m_a;
    double m_riseM;
    double m_groundM;
    double m_throughDb{0};
    Horizon m_overRay;
    Horizon m_overBoth;
};
} // namespace

Obstruction
FindObstruction(const PrismIndex& buildings,
                const Vector& a,
                const Vector& b,
                double wavelengthM,
                double roofShare,
                double limitDb)
{
    static thread_local std::vector<Span> spans;
    Profile profile(a, b);
    const bool isOverLimit = buildings.FindAlong(Ground(a), Ground(b), [&](uint32_t number) {
        buildings[number].FindSpans(Ground(a), Ground(b), spans);
        for (const Span& span : spans)
        {
            profile.Add(buildings[number], span);
        }
        return !spans.empty() && profile.GetThroughDb() > limitDb &&
               profile.GetOverDb(wavelengthM, roofShare) > limitDb;
    });
    if (isOverLimit)
    {
        return {true, profile.GetThroughDb()};
    }
    return {profile.GetThroughDb() > 0,
            std::min(profile.GetThroughDb(), profile.GetOverDb(wavelengthM, roofShare))};
}

} // namespace ns3::street
