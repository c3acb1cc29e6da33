#include "direct-way.h"

#include "street-formulas.h"

namespace ns3::street
{
using namespace geometry;

namespace
{
constexpr double NEAREST_EDGE_M = 1;
// A few metres of height decide the way from a macro cell, and neither a map nor a list of cells is
// that exact. A mast at street level, or among roofs far above it, leaves no such doubt.
constexpr std::pair MACRO_MAST_M{6.0, 10.0};
constexpr std::pair SURELY_ABOVE_MAST_M{10.0, 25.0};
constexpr double MOST_HEIGHT_MISSED_M = 12; // Or the height on the map, if that is less
constexpr double SURELY_ABOVE_RAY_M = 4;
constexpr std::pair CROSSES_M{0.0, 10.0};

/// From 0 to 1 between the two values.
double
Ramp(double value, const std::pair<double, double>& range)
{
    return std::clamp((value - range.first) / (range.second - range.first), 0.0, 1.0);
}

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
          m_higherEndM(std::max(a.z, b.z)),
          m_groundM(Length(Ground(b) - Ground(a)))
    {
    }

    void Add(const Prism& building, const Span& span)
    {
        const double fromZM = m_a.z + span.from * m_riseM;
        const double toZM = m_a.z + span.to * m_riseM;
        const auto [lowM, highM] = std::minmax(fromZM, toZM);
        const double crosses = Ramp((span.to - span.from) * m_groundM, CROSSES_M);
        const double missedM = std::min(building.topM, MOST_HEIGHT_MISSED_M);
        const double reaches = Ramp(building.topM - lowM, {-missedM, SURELY_ABOVE_RAY_M});
        m_mayBlock = std::max(m_mayBlock, crosses * reaches);
        m_towers =
            std::max(m_towers, crosses * Ramp(building.topM - m_higherEndM, SURELY_ABOVE_MAST_M));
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
        for (const double share : {span.from, span.to})
        {
            const double rayM = m_a.z + share * m_riseM;
            const double topM = std::min(building.topM, rayM + tallestM);
            m_overRay.Raise(topM - rayM, share * m_groundM, (1 - share) * m_groundM);
            m_overBoth.Raise(topM - m_higherEndM, share * m_groundM, (1 - share) * m_groundM);
        }
    }

    double GetThroughDb() const
    {
        return m_throughDb;
    }

    double GetLossDb(const Roofs& roofs, double doubt) const
    {
        const double mappedDb = m_throughDb > 0 ? std::min(m_throughDb, GetOverDb(roofs)) : 0;
        return doubt == 0 ? mappedDb
                          : std::lerp(mappedDb,
                                      m_mayBlock * UsualRoofLossDb(std::max(1.0, m_groundM),
                                                                   roofs.wavelengthM),
                                      doubt * (1 - m_towers));
    }

    double GetOverDb(const Roofs& roofs) const
    {
        const auto lossDb = [&](const Horizon& horizon) {
            return BullingtonLossDb(horizon.slopeA, horizon.slopeB, m_groundM, roofs.wavelengthM);
        };
        return roofs.share * lossDb(m_overRay) + (1 - roofs.share) * lossDb(m_overBoth);
    }

  private:
    Vector m_a;
    double m_riseM;
    double m_higherEndM;
    double m_groundM;
    double m_throughDb{0};
    double m_mayBlock{0};
    double m_towers{0};
    Horizon m_overRay;
    Horizon m_overBoth;
};
} // namespace

Obstruction
FindObstruction(const PrismIndex& buildings,
                const Vector& a,
                const Vector& b,
                const Roofs& roofs,
                double limitDb)
{
    static thread_local std::vector<Span> spans;
    Profile profile(a, b);
    const double doubt = roofs.doubt * Ramp(std::max(a.z, b.z), MACRO_MAST_M);
    const bool isOverLimit = buildings.FindAlong(Ground(a), Ground(b), [&](uint32_t number) {
        buildings[number].FindSpans(Ground(a), Ground(b), spans);
        for (const Span& span : spans)
        {
            profile.Add(buildings[number], span);
        }
        return doubt == 0 && !spans.empty() && profile.GetThroughDb() > limitDb &&
               profile.GetOverDb(roofs) > limitDb;
    });
    if (isOverLimit)
    {
        return {true, profile.GetThroughDb()};
    }
    return {profile.GetThroughDb() > 0, profile.GetLossDb(roofs, doubt)};
}

} // namespace ns3::street
