#include "disc-index.h"

#include <algorithm>

namespace ns3::radio
{
namespace
{
size_t
WordsFor(size_t bits)
{
    return (bits + 63) / 64;
}
} // namespace

size_t
DiscIndex::Axis::StripOf(double atM) const
{
    return static_cast<size_t>(std::clamp((atM - startM) * stripsPerM, 0.0, STRIPS - 1.0));
}

void
DiscIndex::Axis::Build(const std::vector<Disc>& discs, double Disc::* coordinate)
{
    const auto [least, most] = std::ranges::minmax(discs, {}, coordinate);
    startM = least.*coordinate;
    stripsPerM = STRIPS / (most.*coordinate - startM + 1);
    const size_t words = WordsFor(discs.size());
    before.assign((STRIPS + 1) * words, 0);
    for (size_t place = 0; place < discs.size(); ++place)
    {
        const size_t row = StripOf(discs[place].*coordinate) + 1;
        before[row * words + place / 64] |= uint64_t{1} << place % 64;
    }
    for (size_t word = words; word < before.size(); ++word)
    {
        before[word] |= before[word - words];
    }
}

DiscIndex::Window
DiscIndex::FindWindow(const Disc& around) const
{
    if (m_discs.size() - m_indexed > MOST_UNINDEXED)
    {
        m_x.Build(m_discs, &Disc::xM);
        m_y.Build(m_discs, &Disc::yM);
        m_widestRadiusM = std::ranges::max(m_discs, {}, &Disc::radiusM).radiusM;
        m_indexed = m_discs.size();
    }
    const double reachM = around.radiusM + m_widestRadiusM + 1; // Overlaps rounds otherwise
    const size_t words = WordsFor(m_indexed);
    return {&m_x.before[m_x.StripOf(around.xM - reachM) * words],
            &m_x.before[(m_x.StripOf(around.xM + reachM) + 1) * words],
            &m_y.before[m_y.StripOf(around.yM - reachM) * words],
            &m_y.before[(m_y.StripOf(around.yM + reachM) + 1) * words]};
}

} // namespace ns3::radio
