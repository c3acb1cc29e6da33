#include "route-schedule.h"

#include "ns3/simulator.h"

namespace ns3::relay
{

void
RouteSchedule::Add(const Route& route, Time from, Time until)
{
    if (m_entries.empty() || from >= m_entries.back().from)
    {
        m_entries.push_back({route, from, until});
    }
    while (m_entries.size() > 1 && m_entries[1].from <= Simulator::Now())
    {
        m_entries.pop_front();
    }
}

const Route*
RouteSchedule::GetCurrent() const
{
    const Time now = Simulator::Now();
    for (auto entry = m_entries.rbegin(); entry != m_entries.rend(); ++entry)
    {
        if (entry->from <= now)
        {
            return now < entry->until ? &entry->route : nullptr;
        }
    }
    return nullptr;
}

} // namespace ns3::relay
