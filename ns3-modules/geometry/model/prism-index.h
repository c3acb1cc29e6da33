#ifndef PRISM_INDEX_H
#define PRISM_INDEX_H

#include "centre-list.h"
#include "plane-geometry.h"

#include <algorithm>
#include <array>
#include <cstdint>

namespace ns3::geometry
{

/// A uniform grid for rays, and sorted centres for ellipses. Several threads may search it.
class PrismIndex
{
  public:
    using Census = geometry::Census;

    PrismIndex() = default;
    explicit PrismIndex(std::vector<Prism> prisms);

    const Prism& operator[](uint32_t number) const
    {
        return m_prisms[number];
    }

    uint32_t GetCount() const
    {
        return m_prisms.size();
    }

    /// Those whose boxes come within that distance of the point, along each axis.
    std::vector<const Prism*> ListNear(Point point, double reachM) const;

    /**
     * Calls visit(number) once for each prism near the segment, until it returns true.
     * @return whether it did
     */
    template <typename Visitor>
    bool FindAlong(Point a, Point b, Visitor visit) const;

    Census CountInside(const Ellipse& ellipse) const
    {
        return m_centres.CountInside(ellipse);
    }

    uint32_t CountCentresInside(const Ellipse& ellipse) const
    {
        return m_centres.CountCentresInside(ellipse);
    }

    std::vector<uint32_t> ListInside(const Ellipse& ellipse) const
    {
        return m_centres.ListInside(ellipse);
    }

  private:
    /// Those that one search has met, which are seldom more than a few.
    class NumberSet // NOLINT(*-member-init): only the start of m_few is used
    {
      public:
        /// @return whether it is new
        bool Insert(uint32_t number)
        {
            const auto end = m_few.begin() + m_count;
            if (std::find(m_few.begin(), end, number) != end ||
                std::find(m_more.begin(), m_more.end(), number) != m_more.end())
            {
                return false;
            }
            if (m_count < m_few.size())
            {
                m_few[m_count++] = number;
            }
            else
            {
                m_more.push_back(number);
            }
            return true;
        }

      private:
        std::array<uint32_t, 32> m_few;
        size_t m_count{0};
        std::vector<uint32_t> m_more;
    };

    void FillGrid(const std::vector<Box>& boxes);

    /// The column or row of a distance from the origin, within the grid.
    int CellOf(double offsetM, int cells) const
    {
        return static_cast<int>(std::clamp(offsetM / m_cellM, 0.0, cells - 1.0));
    }

    std::vector<Prism> m_prisms;
    std::vector<Box> m_boxes;
    std::vector<TurnedBox> m_turnedBoxes; ///< Far tighter, where streets do not follow the axes

    Point m_origin;
    double m_cellM{1};
    int m_columns{0};
    int m_rows{0};
    std::vector<uint32_t> m_cellStarts; ///< Into m_cellMembers, column by column
    std::vector<uint32_t> m_cellMembers;

    CentreList m_centres;
};

template <typename Visitor>
bool
PrismIndex::FindAlong(Point a, Point b, Visitor visit) const
{
    if (m_prisms.empty())
    {
        return false;
    }
    NumberSet visited;
    const Point left = (a.x <= b.x ? a : b) - m_origin;
    const Point right = (a.x <= b.x ? b : a) - m_origin;
    const double width = right.x - left.x;
    const int lastColumn = CellOf(right.x, m_columns);
    double entryY = left.y;
    for (int column = CellOf(left.x, m_columns); column <= lastColumn; ++column)
    {
        const double exitY =
            column == lastColumn
                ? right.y
                : left.y + (right.y - left.y) * ((column + 1) * m_cellM - left.x) / width;
        const int first = column * m_rows + CellOf(std::min(entryY, exitY), m_rows);
        const int last = column * m_rows + CellOf(std::max(entryY, exitY), m_rows);
        for (uint32_t i = m_cellStarts[first]; i < m_cellStarts[last + 1]; ++i)
        {
            const uint32_t number = m_cellMembers[i];
            if (m_turnedBoxes[number].MayTouch(a, b) && visited.Insert(number) && visit(number))
            {
                return true;
            }
        }
        entryY = exitY;
    }
    return false;
}

} // namespace ns3::geometry

#endif
