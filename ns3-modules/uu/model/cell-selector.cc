#include "cell-selector.h"

#include <algorithm>
#include <cmath>

namespace ns3::uu
{
namespace
{
// A receiver cannot tell one very weak cell from another, and the filter must recover from it.
constexpr double WEAKEST_MEASURED_SNR_DB = -30;

/// Follows a condition, and says whether it has held for long enough.
bool
HasHeld(std::optional<Time>& since, bool holds, const Time& now, const Time& duration)
{
    if (!holds)
    {
        since.reset();
        return false;
    }
    if (!since)
    {
        since = now;
    }
    return now - *since >= duration;
}
} // namespace

void
CellSelector::Choose(std::optional<size_t> cell)
{
    m_serving = cell;
    m_failingSince.reset();
    for (Cell& other : m_cells)
    {
        other.betterSince.reset();
    }
}

double
CellSelector::GetServingSnrDb() const
{
    return m_serving ? m_cells[*m_serving].filteredSnrDb : -INFINITY;
}

std::vector<double>
CellSelector::ListSnrsDb() const
{
    std::vector<double> snrsDb(m_cells.size());
    std::ranges::transform(m_cells, snrsDb.begin(), &Cell::filteredSnrDb);
    return snrsDb;
}

std::optional<size_t>
CellSelector::Update(const std::vector<double>& snrsDb, Time now, const Settings& settings)
{
    for (size_t i = 0; i < snrsDb.size(); ++i)
    {
        const double snrDb = std::max(snrsDb[i], WEAKEST_MEASURED_SNR_DB);
        if (i == m_cells.size())
        {
            m_cells.push_back({snrDb, {}});
        }
        m_cells[i].filteredSnrDb += settings.filterWeight * (snrDb - m_cells[i].filteredSnrDb);
    }
    if (m_cells.empty())
    {
        return std::nullopt;
    }
    const size_t best =
        std::ranges::max_element(m_cells, {}, &Cell::filteredSnrDb) - m_cells.begin();
    const bool bestWillDo = m_cells[best].filteredSnrDb >= settings.attachSnrDb;
    if (!m_serving)
    {
        Choose(bestWillDo ? std::optional(best) : std::nullopt);
        return m_serving;
    }

    const double servingSnrDb = m_cells[*m_serving].filteredSnrDb;
    bool triggered = false;
    for (size_t i = 0; i < m_cells.size(); ++i)
    {
        const bool better = m_cells[i].filteredSnrDb - settings.hysteresisDb > servingSnrDb;
        const bool held = HasHeld(m_cells[i].betterSince, better, now, settings.timeToTrigger);
        triggered = triggered || (held && i == best);
    }
    if (triggered)
    {
        Choose(best);
    }
    else if (HasHeld(m_failingSince,
                     servingSnrDb < settings.failureSnrDb,
                     now,
                     settings.failureTime))
    {
        Choose(std::nullopt);
    }
    return m_serving;
}

} // namespace ns3::uu
