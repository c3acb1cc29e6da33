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
    if (cell)
    {
        m_servingSnrDb = std::ranges::find(m_cells, *cell, &Cell::number)->filteredSnrDb;
    }
    m_failingSince.reset();
    for (Cell& other : m_cells)
    {
        other.betterSince.reset();
    }
}

double
CellSelector::GetServingSnrDb() const
{
    return m_serving ? m_servingSnrDb : -INFINITY;
}

std::vector<double>
CellSelector::ListSnrsDb() const
{
    std::vector<double> snrsDb(m_cellCount, WEAKEST_MEASURED_SNR_DB);
    for (const Cell& cell : m_cells)
    {
        snrsDb[cell.number] = cell.filteredSnrDb;
    }
    return snrsDb;
}

void
CellSelector::Filter(const std::vector<Measurement>& measured, size_t cellCount, double weight)
{
    auto next = measured.begin();
    for (size_t at = 0; at < m_cells.size() || next != measured.end(); ++at)
    {
        double snrDb = WEAKEST_MEASURED_SNR_DB;
        if (next != measured.end() && (at == m_cells.size() || next->cell <= m_cells[at].number))
        {
            snrDb = std::max(snrDb, next->snrDb);
            if (at == m_cells.size() || next->cell < m_cells[at].number)
            {
                // The filter starts from a cell's first measurement, even one that heard nothing.
                const double startDb = next->cell < m_cellCount ? WEAKEST_MEASURED_SNR_DB : snrDb;
                m_cells.insert(m_cells.begin() + at, {next->cell, startDb, {}});
            }
            ++next;
        }
        Cell& cell = m_cells[at];
        cell.filteredSnrDb += weight * (snrDb - cell.filteredSnrDb);
        m_servingSnrDb = cell.number == m_serving ? cell.filteredSnrDb : m_servingSnrDb;
    }
    m_cellCount = cellCount;
}

std::optional<size_t>
CellSelector::Update(const std::vector<Measurement>& measured,
                     size_t cellCount,
                     Time now,
                     const Settings& settings)
{
    Filter(measured, cellCount, settings.filterWeight);
    if (m_cells.empty())
    {
        return std::nullopt;
    }
    const Cell& strongest = *std::ranges::max_element(m_cells, {}, &Cell::filteredSnrDb);
    const size_t best = strongest.number;
    if (!m_serving)
    {
        const bool willDo = strongest.filteredSnrDb >= settings.attachSnrDb;
        Choose(willDo ? std::optional(best) : std::nullopt);
        return m_serving;
    }

    bool triggered = false;
    for (Cell& cell : m_cells)
    {
        const bool better = cell.filteredSnrDb - settings.hysteresisDb > m_servingSnrDb;
        const bool held = HasHeld(cell.betterSince, better, now, settings.timeToTrigger);
        triggered = triggered || (held && cell.number == best);
    }
    if (triggered)
    {
        Choose(best);
    }
    else if (HasHeld(m_failingSince,
                     m_servingSnrDb < settings.failureSnrDb,
                     now,
                     settings.failureTime))
    {
        Choose(std::nullopt);
    }
    return m_serving;
}

} // namespace ns3::uu
