#include "street-ways.h"

#include "ns3/vectorised.h"

#include <bit>

namespace ns3::street
{
namespace
{
constexpr float WHOLLY_SEEN = 0.999F;

// Of two turns one is near its end, or the way is too weak to matter. That spares most of the
// search.
constexpr float MOST_NEAR_M = 240;
constexpr float NEAR_TIMES_APART_M2 = 50'000;

/// Two turns are no way of their own while one end sees the far crossing, and one turn would do.
float
GetDetourLoss(const Leg* shortCut)
{
    if (!shortCut || shortCut->seen <= 0.75F)
    {
        return 1;
    }
    const float amplitude = (WHOLLY_SEEN - 0.75F) / (WHOLLY_SEEN - shortCut->seen);
    return shortCut->seen < WHOLLY_SEEN ? amplitude * amplitude : INFINITY;
}
} // namespace

StreetWays::StreetWays(const CityGeometry& environment)
    : m_graph(environment),
      m_ofA{std::vector<const Leg*>(m_graph.GetCrossings().size()),
            std::vector<uint64_t>(m_graph.GetCrossings().size() / 64 + 1)},
      m_ofB(m_ofA)
{
}

WITH_AVX2_IF_THERE void
StreetWays::FindTwoTurns(std::span<const Leg> fromNear,
                         const Marks& near,
                         const Marks& far,
                         float nearM,
                         WayBatch& ways)
{
    for (const Leg& first : fromNear)
    {
        const float nearness = Least(1, 4 * (1 - first.lengthM / nearM));
        if (nearness <= 0)
        {
            return;
        }
        const float firstLoss =
            first.extraLoss * GetDetourLoss(far.legs[first.crossing]) / (nearness * nearness);
        if (firstLoss == INFINITY)
        {
            continue;
        }
        const Sightlines& lines = m_graph.GetSightlines(first.crossing);
        for (const CrossingBits& seen : lines.seen)
        {
            for (uint64_t both = seen.bits & far.bits[seen.word]; both; both &= both - 1)
            {
                const uint64_t lowerBits = ~both & (both - 1);
                const Leg& middle =
                    lines.legs[seen.countBefore + std::popcount(seen.bits & lowerBits)];
                const Leg& last = *far.legs[middle.crossing];
                const float lastLoss = last.extraLoss * GetDetourLoss(near.legs[middle.crossing]);
                ways.Add(first, middle, last, firstLoss * lastLoss);
            }
        }
    }
}

void
StreetWays::Find(std::span<const Leg> fromA,
                 std::span<const Leg> fromB,
                 float apartM,
                 WayBatch& ways)
{
    for (const Leg& a : fromA)
    {
        m_ofA.legs[a.crossing] = &a;
        m_ofA.bits[a.crossing / 64] |= uint64_t{1} << a.crossing % 64;
    }
    for (const Leg& b : fromB)
    {
        m_ofB.legs[b.crossing] = &b;
        m_ofB.bits[b.crossing / 64] |= uint64_t{1} << b.crossing % 64;
        if (const Leg* a = m_ofA.legs[b.crossing])
        {
            // One turn is two at one crossing, of which the second goes straight on.
            const Leg onward{b.crossing, 1, 0, 0, -b.alongX, -b.alongY};
            ways.Add(*a, onward, b, a->extraLoss * b.extraLoss);
        }
    }
    const float nearM = Least(MOST_NEAR_M, NEAR_TIMES_APART_M2 / apartM);
    FindTwoTurns(fromA, m_ofA, m_ofB, nearM, ways);
    FindTwoTurns(fromB, m_ofB, m_ofA, nearM, ways);
    for (const auto& [legs, marks] : {std::pair(fromA, &m_ofA), std::pair(fromB, &m_ofB)})
    {
        for (const Leg& leg : legs)
        {
            marks->legs[leg.crossing] = nullptr;
            marks->bits[leg.crossing / 64] = 0;
        }
    }
}

} // namespace ns3::street
