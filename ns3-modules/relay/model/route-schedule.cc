#include "route-schedule.h"

#include "ns3/simulator.h"

namespace ns3::relay
{

void
RouteSchedule::Add(const Route& route,
                   Time from,
                   Time until,
                   const Route& backup,
                   uint8_t keepOneIn)
{
    if (m_entries.empty() || from >= m_entries.back().from)
    {
        m_entries.push_back({route, from, until, backup, keepOneIn});
    }
    while (m_entries.size() > 1 && m_entries[1].from <= Simulator::Now())
    {
        m_entries.pop_front();
    }
}

const Route*
RouteSchedule::GetCurrent() const
{
    const Entry* entry = FindCurrent();
    return entry ? &entry->route : nullptr;
}

const Route*
RouteSchedule::GetBackup() const
{
    const Entry* entry = FindCurrent();
    return entry && !entry->backup.empty() ? &entry->backup : nullptr;
}

uint8_t
RouteSchedule::GetKeepOneIn() const
{
    const Entry* entry = FindCurrent();
    return entry ? entry->keepOneIn : 1;
}

const RouteSchedule::Entry*
RouteSchedule::FindCurrent() const
{
    const Time now = Simulator::Now();
    for (auto entry = m_entries.rbegin(); entry != m_entries.rend(); ++entry)
    {
        if (entry->from <= now)
        {
            return now < entry->until ? &*entry : nullptr;
        }
    }
    return nullptr;
}

} // namespace ns3::relay
