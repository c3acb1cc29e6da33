#include "neighbour-log.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::rope
{
namespace
{
constexpr int FORGOTTEN_AFTER_MS = 400;
constexpr uint8_t MOST_SAMPLES = 6; // From then on the older ones fade
} // namespace

void
NeighbourLog::Note(station::StationId neighbour, double strengthDbm, bool isBroadcast)
{
    const auto found = std::ranges::lower_bound(m_neighbours, neighbour);
    const auto place = found - m_neighbours.begin();
    if (found == m_neighbours.end() || *found != neighbour)
    {
        m_neighbours.insert(found, neighbour);
        m_entries.insert(m_entries.begin() + place, Entry{});
    }
    Entry& entry = m_entries[place];
    if (Simulator::Now() - entry.heardAt > MilliSeconds(FORGOTTEN_AFTER_MS))
    {
        entry = {};
    }
    entry.samples += entry.samples < MOST_SAMPLES;
    entry.meanDbm += (strengthDbm - entry.meanDbm) / entry.samples;
    entry.hasUnicast = entry.hasUnicast || !isBroadcast;
    entry.heardAt = Simulator::Now();
}

std::vector<Survey::Neighbour>
NeighbourLog::Take(station::StationId belowId, double weakestDbm, size_t most)
{
    const Time oldest = Simulator::Now() - MilliSeconds(FORGOTTEN_AFTER_MS);
    std::vector<Survey::Neighbour> heard;
    for (size_t place = 0; place < m_entries.size(); ++place)
    {
        const station::StationId id = m_neighbours[place];
        const Entry& entry = m_entries[place];
        if (entry.heardAt >= oldest &&
            (entry.hasUnicast || (id < belowId && entry.meanDbm >= weakestDbm)))
        {
            heard.push_back({id, std::max(entry.meanDbm, -128.0), entry.samples});
        }
    }
    m_neighbours.clear();
    m_entries.clear();
    std::ranges::stable_sort(heard, std::greater{}, &Survey::Neighbour::strengthDbm);
    heard.resize(std::min(heard.size(), most));
    return heard;
}

} // namespace ns3::rope
