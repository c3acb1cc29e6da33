#ifndef PRISM_INDEX_H
#define PRISM_INDEX_H

#include "plane-geometry.h"

#include <algorithm>
#include <cstdint>

namespace ns3::geometry
{

/// GEMV²'s search area: the points whose distances to the two antennas add up to less than a range.
struct Ellipse
{
    Point focusA;
    Point focusB;
    double rangeM;

    double GetAreaM2() const;
};

/// A spatial index of prisms: a uniform grid for rays, and sorted centres for ellipses.
class PrismIndex
{
  public:
    struct Census
    {
        uint32_t count{0};
        double areaM2{0};
    };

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

    /// GEMV²'s rule: the box's centre decides, with the range widened by the box's diagonal.
    Census CountInside(const Ellipse& ellipse) const;
    std::vector<uint32_t> ListInside(const Ellipse& ellipse) const;

  private:
    void FillGrid(const std::vector<Box>& boxes);
    void SortCentres(const std::vector<Box>& boxes);
    std::pair<size_t, size_t> FindCandidates(const Ellipse& ellipse) const;

    template <typename Comparison>
    size_t CountCentres(double xM, Comparison isBefore) const;

    size_t StripOf(double xM) const
    {
        return static_cast<size_t>(std::clamp(xM * m_stripsPerM, 0.0, m_stripStarts.size() - 2.0));
    }

    /// The column or row of a distance from the origin, within the grid.
    int CellOf(double offsetM, int cells) const
    {
        return static_cast<int>(std::clamp(offsetM / m_cellM, 0.0, cells - 1.0));
    }

    /// Whether the segment comes within a millimetre of the box, which spares most of the outlines.
    static bool Touches(const Box& box, Point a, Point b)
    {
        const Point half = (box.high - box.low) * 0.5 + Point{1e-3, 1e-3};
        const Point along = (b - a) * 0.5;
        const Point apart = (box.low + box.high - a - b) * 0.5;
        return std::abs(Cross(along, apart)) <=
                   half.x * std::abs(along.y) + half.y * std::abs(along.x) &&
               std::abs(apart.x) <= half.x + std::abs(along.x) &&
               std::abs(apart.y) <= half.y + std::abs(along.y);
    }

    std::vector<Prism> m_prisms;
    std::vector<Box> m_boxes;

    Point m_origin;
    double m_cellM{1};
    int m_columns{0};
    int m_rows{0};
    std::vector<uint32_t> m_cellStarts; ///< Into m_cellMembers, column by column
    std::vector<uint32_t> m_cellMembers;
    mutable std::vector<uint64_t> m_lastVisit;
    mutable uint64_t m_visit{0};

    // Sorted by x, and relative to the origin so that single precision is enough.
    std::vector<float> m_centreXM;
    std::vector<float> m_centreYM;
    std::vector<float> m_diagonalM;
    std::vector<float> m_areaM2;
    std::vector<uint32_t> m_number;
    double m_longestDiagonalM{0};
    std::vector<uint32_t> m_stripStarts; ///< How many centres lie before each narrow strip of x
    double m_stripsPerM{0};
};

template <typename Visitor>
bool
PrismIndex::FindAlong(Point a, Point b, Visitor visit) const
{
    if (m_prisms.empty())
    {
        return false;
    }
    ++m_visit;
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
            if (m_lastVisit[number] != m_visit)
            {
                m_lastVisit[number] = m_visit;
                if (Touches(m_boxes[number], a, b) && visit(number))
                {
                    return true;
                }
            }
        }
        entryY = exitY;
    }
    return false;
}

} // namespace ns3::geometry

#endif
