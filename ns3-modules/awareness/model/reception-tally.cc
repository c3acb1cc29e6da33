#include "reception-tally.h"

#include <algorithm>

namespace ns3::awareness
{
using radio::Outcome;

namespace
{
int64_t
RoundToMs(int64_t nanoseconds)
{
    return (nanoseconds + 500'000) / 1'000'000;
}

/// Bins are 1 ms wide up to 200 ms, then 10 ms up to a second, and then 100 ms.
bool
EndsBin(int64_t milliseconds)
{
    return milliseconds % (milliseconds <= 200 ? 1 : milliseconds <= 1000 ? 10 : 100) == 0;
}
} // namespace

void
ReceptionTally::AddReceiver(double distanceM, std::optional<Outcome> outcome)
{
    const auto bin = static_cast<size_t>(std::max(0.0, distanceM - 1e-6) / BIN_M);
    if (bin >= m_byDistance.size())
    {
        m_byDistance.resize(bin + 1);
    }
    ReceptionRow& row = m_byDistance[bin];
    ++row.expected;
    row.received += outcome == Outcome::DELIVERED;
    row.collision += outcome == Outcome::COLLISION;
    row.halfDuplex += outcome == Outcome::HALF_DUPLEX;
    row.unsent += !outcome;
}

void
ReceptionTally::AddGap(int64_t gapNs)
{
    ++m_gaps[std::min(RoundToMs(gapNs), LONGEST_MS + 1)];
}

void
ReceptionTally::AddAge(int64_t firstAgeNs, int64_t durationNs)
{
    const int64_t fromMs = RoundToMs(firstAgeNs);
    const int64_t toMs = RoundToMs(firstAgeNs + durationNs);
    ++m_ageSteps[std::min(fromMs, LONGEST_MS)];
    --m_ageSteps[std::min(toMs, LONGEST_MS)];
    m_olderMs += std::max(toMs, LONGEST_MS) - std::max(fromMs, LONGEST_MS);
}

void
ReceptionTally::AddNeverHeard(int64_t durationNs)
{
    m_olderMs += RoundToMs(durationNs);
}

void
ReceptionTally::AppendRows(uint8_t kind,
                           uint8_t link,
                           std::vector<ReceptionRow>& receptions,
                           std::vector<FreshnessRow>& freshness) const
{
    for (uint32_t bin = 0; bin < m_byDistance.size(); ++bin)
    {
        if (m_byDistance[bin].expected > 0)
        {
            ReceptionRow& row = receptions.emplace_back(m_byDistance[bin]);
            row.distanceM = (bin + 1) * BIN_M;
            row.kind = kind;
            row.link = link;
        }
    }
    const auto append = [&](double upToMs, int64_t ageMs, uint32_t gaps) {
        if (ageMs > 0 || gaps > 0)
        {
            freshness.push_back({upToMs, static_cast<double>(ageMs) / 1000, gaps, kind, link});
        }
    };
    int64_t pairs = 0;
    int64_t ageMs = 0;
    uint32_t gaps = m_gaps[0];
    for (int64_t upToMs = 1; upToMs <= LONGEST_MS; ++upToMs)
    {
        pairs += m_ageSteps[upToMs - 1];
        ageMs += pairs;
        gaps += m_gaps[upToMs];
        if (EndsBin(upToMs))
        {
            append(static_cast<double>(upToMs), ageMs, gaps);
            ageMs = 0;
            gaps = 0;
        }
    }
    append(NAN, m_olderMs, m_gaps.back());
}

} // namespace ns3::awareness
