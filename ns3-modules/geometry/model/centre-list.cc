#include "centre-list.h"

#include "vectorised.h"

#include <algorithm>
#include <array>
#include <cfloat>
#include <functional>
#include <numbers>
#include <numeric>

namespace ns3::geometry
{
namespace
{
constexpr size_t STRIPS_PER_CENTRE = 4;
constexpr size_t LANES = 8; // Independent sums let the compiler vectorise without reordering
constexpr size_t RANKS_PER_START = 16;
constexpr double BAND_STEP_M = 100;
constexpr double BANDED_RANGE_M = 500;
constexpr double LEAST_BANDS_ACROSS = 3; // A band's sums are slower, so it must spare enough

using Lanes = std::array<float, LANES>;

struct Foci
{
    float ax, ay, bx, by, rangeM;

    Foci(const Ellipse& ellipse, Point origin)
        : ax(ellipse.focusA.x - origin.x),
          ay(ellipse.focusA.y - origin.y),
          bx(ellipse.focusB.x - origin.x),
          by(ellipse.focusB.y - origin.y),
          rangeM(ellipse.rangeM)
    {
    }

    bool Hold(const CentreList::Columns& centres, size_t place) const
    {
        const float x = centres.xM[place];
        const float y = centres.yM[place];
        const float toA = std::sqrt((x - ax) * (x - ax) + (y - ay) * (y - ay));
        const float toB = std::sqrt((x - bx) * (x - bx) + (y - by) * (y - by));
        return toA + toB - centres.diagonalM[place] < rangeM;
    }

    /// 1 or 0, for this centre and the next ones.
    [[gnu::always_inline]] Lanes Mark(const CentreList::Columns& centres, size_t first) const
    {
        Lanes inside{};
        for (size_t lane = 0; lane < LANES; ++lane)
        {
            inside[lane] = Hold(centres, first + lane) ? 1 : 0;
        }
        return inside;
    }
};

void
Append(CentreList::Columns& centres, Point at, float diagonalM, float areaM2, uint32_t rank)
{
    centres.xM.push_back(at.x);
    centres.yM.push_back(at.y);
    centres.diagonalM.push_back(diagonalM);
    centres.areaM2.push_back(areaM2);
    centres.ranks.push_back(rank);
}

/// So that whole lanes can be read from any place.
void
Pad(CentreList::Columns& centres)
{
    for (size_t lane = 0; lane < LANES; ++lane)
    {
        Append(centres, {INFINITY, 0}, 0, 0, UINT32_MAX);
    }
}

Census
Total(const Lanes& counts, const Lanes& areasM2)
{
    return {static_cast<uint32_t>(std::accumulate(counts.begin(), counts.end(), 0.0F)),
            std::accumulate(areasM2.begin(), areasM2.end(), 0.0)};
}

WITH_AVX2_IF_THERE Census
CountAll(const Foci foci, size_t next, size_t end, const CentreList::Columns& centres)
{
    Lanes counts{};
    Lanes areasM2{};
    for (; next + LANES <= end; next += LANES)
    {
        for (size_t lane = 0; lane < LANES; ++lane)
        {
            const float inside = foci.Hold(centres, next + lane) ? 1 : 0;
            counts[lane] += inside;
            areasM2[lane] += inside * centres.areaM2[next + lane];
        }
    }
    const Lanes inside = foci.Mark(centres, next);
    for (size_t rest = 0; next + rest < end; ++rest)
    {
        counts[0] += inside[rest];
        areasM2[0] += inside[rest] * centres.areaM2[next + rest];
    }
    return Total(counts, areasM2);
}

/// Each area goes into the lane that CountAll would give it, so both round alike.
WITH_AVX2_IF_THERE Census
CountBand(const Foci foci, size_t firstRank, size_t endRank, const CentreList::Columns& band)
{
    const size_t restFrom = endRank - (endRank - firstRank) % LANES;
    Lanes counts{};
    Lanes areasM2{};
    const size_t end = band.FindRank(endRank);
    for (size_t next = band.FindRank(firstRank); next < end; next += LANES)
    {
        const Lanes inside = foci.Mark(band, next);
        for (size_t i = 0; i < std::min(LANES, end - next); ++i)
        {
            const size_t rank = band.ranks[next + i];
            counts[i] += inside[i];
            areasM2[rank < restFrom ? (rank - firstRank) % LANES : 0] +=
                inside[i] * band.areaM2[next + i];
        }
    }
    return Total(counts, areasM2);
}

WITH_AVX2_IF_THERE uint32_t
CountOnly(const Foci foci, size_t next, size_t end, const CentreList::Columns& centres)
{
    std::array<uint32_t, LANES> counts{};
    for (; next < end; next += LANES)
    {
        for (size_t lane = 0; lane < LANES; ++lane)
        {
            const bool isWanted = static_cast<int32_t>(lane) < static_cast<int32_t>(end - next);
            counts[lane] += int{foci.Hold(centres, next + lane)} & int{isWanted};
        }
    }
    return std::accumulate(counts.begin(), counts.end(), 0U);
}
} // namespace

size_t
CentreList::Columns::FindRank(size_t rank) const
{
    size_t place = starts[rank / RANKS_PER_START];
    while (ranks[place] < rank)
    {
        ++place;
    }
    return place;
}

double
Ellipse::GetAreaM2() const
{
    const Point between = focusB - focusA;
    const double minorAxisM = std::sqrt(std::max(0.0, rangeM * rangeM - Dot(between, between)));
    return std::numbers::pi / 4 * rangeM * minorAxisM;
}

CentreList::CentreList(const std::vector<Prism>& prisms,
                       const std::vector<Box>& boxes,
                       Point origin)
    : m_origin(origin),
      m_number(boxes.size())
{
    std::iota(m_number.begin(), m_number.end(), 0);
    std::ranges::stable_sort(m_number, {}, [&](uint32_t number) {
        return boxes[number].low.x + boxes[number].high.x;
    });
    for (const uint32_t number : m_number)
    {
        const Box& box = boxes[number];
        Append(m_all,
               (box.low + box.high) * 0.5 - m_origin,
               Length(box.high - box.low),
               prisms[number].GetAreaM2(),
               m_all.ranks.size());
    }
    m_longestDiagonalM = std::ranges::max(m_all.diagonalM);

    m_stripsPerM = STRIPS_PER_CENTRE * boxes.size() / (m_all.xM.back() + 1.0);
    m_stripStarts.assign(STRIPS_PER_CENTRE * boxes.size() + 2, 0);
    for (const float xM : m_all.xM)
    {
        ++m_stripStarts[StripOf(xM) + 1];
    }
    std::partial_sum(m_stripStarts.begin(), m_stripStarts.end(), m_stripStarts.begin());
    FillBands();
    Pad(m_all);
}

void
CentreList::FillBands()
{
    const double heightM = std::ranges::max(m_all.yM);
    if (heightM < LEAST_BANDS_ACROSS * (BANDED_RANGE_M + m_longestDiagonalM + BAND_STEP_M))
    {
        return;
    }
    m_bands.resize(static_cast<size_t>(heightM / BAND_STEP_M) + 1);
    for (const uint32_t rank : m_all.ranks)
    {
        const Point at{m_all.xM[rank], m_all.yM[rank]};
        const double reachM = (BANDED_RANGE_M + m_all.diagonalM[rank]) / 2 + 1;
        const auto first = static_cast<size_t>(std::max(0.0, at.y - reachM) / BAND_STEP_M);
        const auto last = static_cast<size_t>(std::min(heightM, at.y + reachM) / BAND_STEP_M);
        for (size_t band = first; band <= last; ++band)
        {
            Append(m_bands[band], at, m_all.diagonalM[rank], m_all.areaM2[rank], rank);
        }
    }
    for (Columns& band : m_bands)
    {
        Pad(band);
        for (size_t rank = 0, place = 0; rank <= m_number.size(); rank += RANKS_PER_START)
        {
            while (band.ranks[place] < rank)
            {
                ++place;
            }
            band.starts.push_back(place);
        }
    }
}

const CentreList::Columns*
CentreList::FindBand(const Ellipse& ellipse) const
{
    if (m_bands.empty() || ellipse.rangeM > BANDED_RANGE_M)
    {
        return nullptr;
    }
    const double middleYM = (ellipse.focusA.y + ellipse.focusB.y) / 2 - m_origin.y;
    const double band = std::clamp(middleYM / BAND_STEP_M, 0.0, m_bands.size() - 1.0);
    return &m_bands[static_cast<size_t>(band)];
}

size_t
CentreList::StripOf(double xM) const
{
    return static_cast<size_t>(std::clamp(xM * m_stripsPerM, 0.0, m_stripStarts.size() - 2.0));
}

template <typename Comparison>
size_t
CentreList::CountCentres(double xM, Comparison isBefore) const
{
    size_t count = m_stripStarts[StripOf(xM)];
    // Most strips hold one centre or none, which is then passed without a branch.
    count += isBefore(m_all.xM[count], xM);
    while (isBefore(m_all.xM[count], xM))
    {
        ++count;
    }
    return count;
}

std::pair<size_t, size_t>
CentreList::FindCandidates(const Ellipse& ellipse) const
{
    if (m_number.empty())
    {
        return {};
    }
    const double middleXM = (ellipse.focusA.x + ellipse.focusB.x) / 2 - m_origin.x;
    const double reachM = (ellipse.rangeM + m_longestDiagonalM) / 2;
    return {CountCentres(middleXM - reachM, std::less{}),
            CountCentres(std::min<double>(middleXM + reachM, FLT_MAX), std::less_equal{})};
}

Census
CentreList::CountInside(const Ellipse& ellipse) const
{
    const auto [first, end] = FindCandidates(ellipse);
    if (first >= end)
    {
        return {};
    }
    const Foci foci(ellipse, m_origin);
    const Columns* band = FindBand(ellipse);
    return band ? CountBand(foci, first, end, *band) : CountAll(foci, first, end, m_all);
}

uint32_t
CentreList::CountCentresInside(const Ellipse& ellipse) const
{
    const auto [first, end] = FindCandidates(ellipse);
    const Foci foci(ellipse, m_origin);
    const Columns* band = FindBand(ellipse);
    return band ? CountOnly(foci, band->FindRank(first), band->FindRank(end), *band)
                : CountOnly(foci, first, end, m_all);
}

std::vector<uint32_t>
CentreList::ListInside(const Ellipse& ellipse) const
{
    const Foci foci(ellipse, m_origin);
    std::vector<uint32_t> inside;
    for (auto [rank, end] = FindCandidates(ellipse); rank < end; ++rank)
    {
        if (foci.Hold(m_all, rank))
        {
            inside.push_back(m_number[rank]);
        }
    }
    return inside;
}

} // namespace ns3::geometry
