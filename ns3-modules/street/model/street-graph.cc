#include "street-graph.h"

#include "street-formulas.h"

#include "ns3/small-scale-term.h"

#include <bit>
#include <numeric>

namespace ns3::street
{
namespace
{
constexpr double LATTICE_M = 5;
constexpr double LONGEST_LEG_M = 800;
// In the open, where more are in sight, the nearest serve about as well as all.
constexpr size_t MOST_SEEN_BY_VEHICLE = 32;
constexpr size_t MOST_SEEN_BY_MAST = 256;
constexpr size_t MOST_OUTLOOKS = 2'000'000; // About 400 MB

Vector
AtStreetLevel(Point point)
{
    return {point.x, point.y, STREET_LEVEL_M};
}
} // namespace

StreetGraph::StreetGraph(const CityGeometry& environment)
    : m_environment(environment),
      m_crossings(FindCrossings(environment.GetBuildings())),
      m_fromWest(m_crossings.size()),
      m_sightlines(m_crossings.size())
{
    std::iota(m_fromWest.begin(), m_fromWest.end(), 0);
    std::ranges::stable_sort(m_fromWest, {}, [&](uint32_t n) { return m_crossings[n].centre.x; });
}

size_t
StreetGraph::PlaceHash::operator()(const Place& place) const
{
    // Adding 0 makes the two zeros, which compare equal, into one.
    const auto bits = [](double value) { return std::bit_cast<uint64_t>(value + 0.0); };
    const auto [xM, yM, zM] = place;
    return gemv::MixKey(gemv::MixKey(gemv::MixKey(0, bits(xM)) >> 1, bits(yM)), bits(zM));
}

std::vector<uint32_t>
StreetGraph::ListNear(Point point, double reachM) const
{
    const auto xOf = [&](uint32_t number) { return m_crossings[number].centre.x; };
    std::vector<uint32_t> near;
    std::copy_if(
        std::ranges::lower_bound(m_fromWest, point.x - reachM, {}, xOf),
        std::ranges::upper_bound(m_fromWest, point.x + reachM, {}, xOf),
        std::back_inserter(near),
        [&](uint32_t number) { return Length(m_crossings[number].centre - point) <= reachM; });
    return near;
}

std::vector<StreetGraph::Glimpse>
StreetGraph::Look(const Vector& from, size_t most) const
{
    std::vector<std::pair<double, uint32_t>> seen;
    const Prism* lastWall = nullptr; // It often hides the next crossing too
    const PrismIndex& buildings = m_environment.GetBuildings();
    for (const uint32_t number : ListNear(Ground(from), LONGEST_LEG_M))
    {
        const Vector to = AtStreetLevel(m_crossings[number].centre);
        const auto hides = [&](uint32_t building) {
            lastWall = &buildings[building];
            return lastWall->GetFractionInside(from, to) > 0;
        };
        if (!(lastWall && lastWall->GetFractionInside(from, to) > 0) &&
            !buildings.FindAlong(Ground(from), Ground(to), hides))
        {
            seen.emplace_back(Length(Ground(to) - Ground(from)), number);
        }
    }
    std::ranges::sort(seen);
    seen.resize(std::min(seen.size(), most));
    std::vector<Glimpse> glimpses;
    glimpses.reserve(seen.size());
    for (const auto& [lengthM, number] : seen)
    {
        const Vector to = AtStreetLevel(m_crossings[number].centre);
        glimpses.push_back({number, static_cast<float>(m_environment.GetFoliageDepthM(from, to))});
    }
    return glimpses;
}

const StreetGraph::Outlook&
StreetGraph::GetOutlook(const Vector& from, size_t most)
{
    if (m_outlooks.size() >= MOST_OUTLOOKS)
    {
        m_outlooks.clear();
    }
    // A mast on a point of the lattice must not answer for it.
    const double markedZM = most == MOST_SEEN_BY_MAST ? -from.z : from.z;
    const auto [entry, isNew] = m_outlooks.try_emplace({from.x, from.y, markedZM});
    if (isNew && std::ranges::none_of(m_environment.GetBuildings().ListNear(Ground(from), 0),
                                      [&](const Prism* near) { return near->Contains(from); }))
    {
        entry->second = Look(from, most);
    }
    return entry->second;
}

void
StreetGraph::Aim(Leg& leg, Point from) const
{
    const Crossing& crossing = m_crossings[leg.crossing];
    const Point along = crossing.centre - from;
    const double lengthM = std::max(1e-3, Length(along));
    leg.lengthM = static_cast<float>(lengthM);
    leg.alongX = static_cast<float>(along.x / lengthM);
    leg.alongY = static_cast<float>(along.y / lengthM);
    leg.halfWidthM = static_cast<float>(crossing.halfWidthM);
}

Sightlines
StreetGraph::FindSightlines(uint32_t crossing) const
{
    const Point centre = m_crossings[crossing].centre;
    std::vector<Glimpse> glimpses = Look(AtStreetLevel(centre), SIZE_MAX);
    std::erase_if(glimpses, [&](const Glimpse& glimpse) { return glimpse.crossing == crossing; });
    std::ranges::sort(glimpses, {}, &Glimpse::crossing);
    Sightlines lines;
    for (const Glimpse& glimpse : glimpses)
    {
        if (lines.seen.empty() || lines.seen.back().word != glimpse.crossing / 64)
        {
            lines.seen.push_back(
                {glimpse.crossing / 64, static_cast<uint32_t>(lines.legs.size()), 0});
        }
        lines.seen.back().bits |= uint64_t{1} << glimpse.crossing % 64;
        Aim(lines.legs.emplace_back(Leg{glimpse.crossing, 1, glimpse.foliageM}), centre);
    }
    return lines;
}

void
StreetGraph::Interpolate(const Vector& position, std::vector<Leg>& legs)
{
    const Point cells = Ground(position) * (1 / LATTICE_M);
    const double heightM = STREET_LEVEL_M * std::max(1.0, std::floor(position.z / STREET_LEVEL_M));
    float outdoors = 0;
    for (int corner = 0; corner < 4; ++corner)
    {
        const Point node{std::floor(cells.x) + (corner & 1), std::floor(cells.y) + (corner >> 1)};
        const auto weight =
            static_cast<float>((1 - std::abs(cells.x - node.x)) * (1 - std::abs(cells.y - node.y)));
        const Outlook& outlook =
            GetOutlook({node.x * LATTICE_M, node.y * LATTICE_M, heightM}, MOST_SEEN_BY_VEHICLE);
        if (!outlook || weight < 1e-6F)
        {
            continue;
        }
        outdoors += weight;
        for (const Glimpse& glimpse : *outlook)
        {
            auto leg = std::ranges::find(legs, glimpse.crossing, &Leg::crossing);
            if (leg == legs.end())
            {
                leg = legs.insert(leg, {glimpse.crossing, 0, 0});
            }
            leg->seen += weight;
            leg->foliageM += weight * glimpse.foliageM;
        }
    }
    // Points inside a building have no say, unless the station is well inside too.
    for (Leg& leg : legs)
    {
        leg.foliageM /= leg.seen;
        leg.seen /= std::max(outdoors, 0.25F);
    }
}

void
StreetGraph::FindLegs(const Antenna& antenna, std::vector<Leg>& legs)
{
    legs.clear();
    if (m_crossings.empty())
    {
        return;
    }
    if (!antenna.roadside)
    {
        Interpolate(antenna.position, legs);
    }
    else if (const Outlook& outlook = GetOutlook(antenna.position, MOST_SEEN_BY_MAST))
    {
        for (const Glimpse& glimpse : *outlook)
        {
            legs.push_back({glimpse.crossing, 1, glimpse.foliageM});
        }
    }
    for (Leg& leg : legs)
    {
        Aim(leg, Ground(antenna.position));
        leg.extraLoss = 1 / (leg.seen * leg.seen);
        if (antenna.pattern)
        {
            const Vector centre = AtStreetLevel(m_crossings[leg.crossing].centre);
            leg.extraLoss /= Ratio(antenna.GetGainDbi(centre));
        }
    }
    std::ranges::sort(legs, {}, &Leg::lengthM);
}

} // namespace ns3::street
