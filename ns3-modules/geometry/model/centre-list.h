#ifndef CENTRE_LIST_H
#define CENTRE_LIST_H

#include "plane-geometry.h"

#include <cstdint>
#include <vector>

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

struct Census
{
    uint32_t count{0};
    double areaM2{0};
};

/**
 * Which prisms lie in an ellipse, by GEMV²'s rule: the centre of a prism's box decides, with the
 * range widened by the box's diagonal.
 */
class CentreList
{
  public:
    CentreList() = default;

    /// The origin is the boxes' lowest corner.
    CentreList(const std::vector<Prism>& prisms, const std::vector<Box>& boxes, Point origin);

    Census CountInside(const Ellipse& ellipse) const;

    /// Only their number, which is quicker.
    uint32_t CountCentresInside(const Ellipse& ellipse) const;
    std::vector<uint32_t> ListInside(const Ellipse& ellipse) const;

    /// From west to east, and relative to the origin so that single precision is enough.
    struct Columns
    {
        std::vector<float> xM;
        std::vector<float> yM;
        std::vector<float> diagonalM;
        std::vector<float> areaM2;
        std::vector<uint32_t> ranks;  ///< Among all the centres
        std::vector<uint32_t> starts; ///< Of a band: where each group of ranks begins

        size_t FindRank(size_t rank) const;
    };

  private:
    void FillBands();
    std::pair<size_t, size_t> FindCandidates(const Ellipse& ellipse) const;

    /// Null if none holds all that may lie inside.
    const Columns* FindBand(const Ellipse& ellipse) const;

    template <typename Comparison>
    size_t CountCentres(double xM, Comparison isBefore) const;

    size_t StripOf(double xM) const;

    Point m_origin;
    Columns m_all;
    std::vector<Columns> m_bands;   ///< Of a tall map: overlapping parts, from south to north
    std::vector<uint32_t> m_number; ///< By rank
    double m_longestDiagonalM{0};
    std::vector<uint32_t> m_stripStarts; ///< How many centres lie before each narrow strip of x
    double m_stripsPerM{0};
};

} // namespace ns3::geometry

#endif
