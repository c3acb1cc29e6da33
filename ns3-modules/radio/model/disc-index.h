#ifndef DISC_INDEX_H
#define DISC_INDEX_H

#include "ns3/reach.h"

#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::radio
{

using Disc = geometry::Reach;

/**
 * A list of discs, in which those that overlap another are found without a look at the far ones.
 * They are found in the list's order, so that a sum over them does not depend on the index.
 */
class DiscIndex
{
  public:
    const Disc& operator[](size_t place) const
    {
        return m_discs[place];
    }

    size_t GetCount() const
    {
        return m_discs.size();
    }

    void Add(const Disc& disc)
    {
        m_discs.push_back(disc);
    }

    void Set(size_t place, const Disc& disc)
    {
        m_discs[place] = disc;
        m_indexed = 0;
    }

    void Clear()
    {
        m_discs.clear();
        m_indexed = 0;
    }

    /**
     * Calls test(place) for each disc that overlaps this one, until it returns true. The list must
     * not change meanwhile.
     * @return whether it did
     */
    template <typename Test>
    bool AnyOverlapping(Disc around, Test test) const;

  private:
    static constexpr size_t MOST_UNINDEXED = 32;
    static constexpr size_t STRIPS = 32;

    /// The discs by the strip, along one axis, in which their centres lie.
    struct Axis
    {
        double startM{0};
        double stripsPerM{0};
        std::vector<uint64_t> before; ///< For each strip and the end: a bit for each earlier disc

        size_t StripOf(double atM) const;
        void Build(const std::vector<Disc>& discs, double Disc::* coordinate);
    };

    /// Four rows of Axis::before.
    struct Window
    {
        const uint64_t* west;
        const uint64_t* east;
        const uint64_t* south;
        const uint64_t* north;
    };

    /// Brings the index up to date first, if too many discs are missing from it.
    Window FindWindow(const Disc& around) const;

    std::vector<Disc> m_discs;
    mutable size_t m_indexed{0}; ///< The others were added since
    mutable double m_widestRadiusM{0};
    mutable Axis m_x;
    mutable Axis m_y;
};

template <typename Test>
bool
DiscIndex::AnyOverlapping(const Disc around, Test test) const
{
    const Window window = m_discs.size() > MOST_UNINDEXED ? FindWindow(around) : Window{};
    for (size_t word = 0; 64 * word < m_indexed; ++word)
    {
        uint64_t near =
            window.east[word] & ~window.west[word] & window.north[word] & ~window.south[word];
        for (; near != 0; near &= near - 1)
        {
            const size_t place = 64 * word + std::countr_zero(near);
            if (m_discs[place].Overlaps(around) && test(place))
            {
                return true;
            }
        }
    }
    for (size_t place = m_indexed; place < m_discs.size(); ++place)
    {
        if (m_discs[place].Overlaps(around) && test(place))
        {
            return true;
        }
    }
    return false;
}

} // namespace ns3::radio

#endif
