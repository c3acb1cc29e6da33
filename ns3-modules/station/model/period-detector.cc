#include "period-detector.h"

#include "ns3/simulator.h"

namespace ns3::station
{
namespace
{
constexpr int64_t TOLERANCE_NS = 10'000;
constexpr int64_t LONGEST_PERIOD_NS = 1'000'000'000;
} // namespace

Time
PeriodDetector::Note(uint64_t flow)
{
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    if (m_flows.size() >= m_pruneAtCount)
    {
        std::erase_if(m_flows, [&](const auto& entry) {
            return nowNs - entry.second.lastSentNs > LONGEST_PERIOD_NS;
        });
        m_pruneAtCount = 2 * m_flows.size() + 16;
    }
    Flow& known = m_flows.try_emplace(flow, Flow{nowNs}).first->second;
    const int64_t gapNs = nowNs - known.lastSentNs;
    const bool isSteady =
        std::abs(gapNs - known.lastGapNs) <= TOLERANCE_NS && gapNs <= LONGEST_PERIOD_NS;
    known = {nowNs, gapNs <= LONGEST_PERIOD_NS ? gapNs : 0};
    return NanoSeconds(isSteady ? gapNs : 0);
}

} // namespace ns3::station
