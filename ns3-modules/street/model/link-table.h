#ifndef LINK_TABLE_H
#define LINK_TABLE_H

#include "ns3/geometric-loss-model.h"

#include <bit>
#include <utility>

namespace ns3::street
{

/// In few bytes, as a large city has many.
struct StoredLink
{
    uint32_t update{0}; ///< As of which it holds; 0 in a free entry
    uint16_t other{0};
    geometry::LinkClass linkClass{geometry::LinkClass::NLOSB};
    bool isAnchored : 1 {false};
    bool isV2i : 1 {false};
    float meanLossDb{GeometricLossModel::NO_SIGNAL_LOSS_DB};
    float hidden{1};
    float shadowingDb{0};
    uint32_t key{0};
};

/// The links that were lately asked of one station, by the other's number.
class LinkTable
{
  public:
    /// A new entry is of update 0, which the caller must then set.
    StoredLink& Get(uint16_t other, uint32_t update)
    {
        StoredLink* link = &Place(other);
        if (link->update == 0)
        {
            if (4 * ++m_count > 3 * m_links.size())
            {
                Rebuild(update);
                link = &Place(other);
            }
            link->other = other;
        }
        return *link;
    }

  private:
    static constexpr uint32_t KEPT_FOR_UPDATES = 30;

    StoredLink& Place(uint16_t other)
    {
        size_t place = other * 0x9e3779b9U >> m_shift;
        while (m_links[place].other != other && m_links[place].update != 0)
        {
            place = (place + 1) & (m_links.size() - 1);
        }
        return m_links[place];
    }

    void Rebuild(uint32_t update)
    {
        std::erase_if(m_links, [&](const StoredLink& link) {
            return link.update == 0 || link.update + KEPT_FOR_UPDATES < update;
        });
        m_count = m_links.size() + 1;
        const auto size = static_cast<uint32_t>(std::bit_ceil(m_count * 3 / 2 + 8));
        m_shift = std::countl_zero(size) + 1;
        for (const StoredLink& kept : std::exchange(m_links, std::vector<StoredLink>(size)))
        {
            Place(kept.other) = kept;
        }
    }

    std::vector<StoredLink> m_links{std::vector<StoredLink>(2)}; ///< A power of two
    size_t m_count{0};
    int m_shift{31};
};

} // namespace ns3::street

#endif
