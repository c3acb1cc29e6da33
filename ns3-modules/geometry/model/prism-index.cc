#include "prism-index.h"

#include <numeric>
#include <utility>

namespace ns3::geometry
{
namespace
{
constexpr double CELL_M = 20; // About a street's width: most rays end within a few cells
constexpr double MOST_CELLS_ACROSS = 1024;
} // namespace

PrismIndex::PrismIndex(std::vector<Prism> prisms)
    : m_prisms(std::move(prisms))
{
    if (m_prisms.empty())
    {
        return;
    }
    m_boxes.reserve(m_prisms.size());
    for (const Prism& prism : m_prisms)
    {
        m_boxes.push_back(prism.GetBox());
        m_turnedBoxes.push_back(prism.GetTurnedBox());
    }
    FillGrid(m_boxes);
    m_centres = CentreList(m_prisms, m_boxes, m_origin);
}

void
PrismIndex::FillGrid(const std::vector<Box>& boxes)
{
    Box all = boxes[0];
    for (const Box& box : boxes)
    {
        all.low = {std::min(all.low.x, box.low.x), std::min(all.low.y, box.low.y)};
        all.high = {std::max(all.high.x, box.high.x), std::max(all.high.y, box.high.y)};
    }
    m_origin = all.low;
    const Point size = all.high - all.low;
    m_cellM = std::max(CELL_M, std::max(size.x, size.y) / MOST_CELLS_ACROSS);
    m_columns = static_cast<int>(size.x / m_cellM) + 1;
    m_rows = static_cast<int>(size.y / m_cellM) + 1;

    const auto forEachCell = [&](auto act) {
        for (uint32_t number = 0; number < boxes.size(); ++number)
        {
            const Point low = boxes[number].low - m_origin;
            const Point high = boxes[number].high - m_origin;
            for (int x = CellOf(low.x, m_columns); x <= CellOf(high.x, m_columns); ++x)
            {
                for (int y = CellOf(low.y, m_rows); y <= CellOf(high.y, m_rows); ++y)
                {
                    act(x * m_rows + y, number);
                }
            }
        }
    };
    m_cellStarts.assign(static_cast<size_t>(m_columns) * m_rows + 1, 0);
    forEachCell([&](int cell, uint32_t) { ++m_cellStarts[cell]; });
    std::partial_sum(m_cellStarts.begin(), m_cellStarts.end(), m_cellStarts.begin());
    m_cellMembers.resize(m_cellStarts.back());
    forEachCell([&](int cell, uint32_t number) { m_cellMembers[--m_cellStarts[cell]] = number; });
}

std::vector<const Prism*>
PrismIndex::ListNear(Point point, double reachM) const
{
    std::vector<const Prism*> near;
    if (m_prisms.empty())
    {
        return near;
    }
    NumberSet visited;
    const Point low = point - Point{reachM, reachM};
    const Point high = point + Point{reachM, reachM};
    const int lastColumn = CellOf(high.x - m_origin.x, m_columns);
    for (int column = CellOf(low.x - m_origin.x, m_columns); column <= lastColumn; ++column)
    {
        const int first = column * m_rows + CellOf(low.y - m_origin.y, m_rows);
        const int last = column * m_rows + CellOf(high.y - m_origin.y, m_rows);
        for (uint32_t i = m_cellStarts[first]; i < m_cellStarts[last + 1]; ++i)
        {
            const uint32_t number = m_cellMembers[i];
            const Box& box = m_boxes[number];
            if (box.low.x <= high.x && box.low.y <= high.y && box.high.x >= low.x &&
                box.high.y >= low.y && visited.Insert(number))
            {
                near.push_back(&m_prisms[number]);
            }
        }
    }
    return near;
}

} // namespace ns3::geometry
