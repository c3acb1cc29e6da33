#ifndef PAIR_CACHE_H
#define PAIR_CACHE_H

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::geometry
{

/// Values by an unordered pair of objects. It is one flat table, which empties at no cost.
template <typename Value>
class PairCache
{
  public:
    void Clear()
    {
        ++m_age;
        m_count = 0;
    }

    const Value* Find(const void* a, const void* b)
    {
        const Entry& entry = Place(std::minmax(a, b, std::less{}));
        return entry.age == m_age ? &entry.value : nullptr;
    }

    void Add(const void* a, const void* b, const Value& value)
    {
        if (2 * ++m_count > m_entries.size())
        {
            for (const Entry& old : std::exchange(m_entries, Table(2 * m_entries.size())))
            {
                if (old.age == m_age)
                {
                    Place(old.key) = old;
                }
            }
        }
        const Key key = std::minmax(a, b, std::less{});
        Place(key) = {key, m_age, value};
    }

  private:
    using Key = std::pair<const void*, const void*>;

    struct Entry
    {
        Key key;
        uint64_t age{0};
        Value value;
    };

    using Table = std::vector<Entry>;

    /// The key's entry, or the free one where it belongs.
    Entry& Place(const Key& key)
    {
        constexpr uint64_t GOLDEN = 0x9e3779b97f4a7c15;
        const uint64_t hash = (reinterpret_cast<uintptr_t>(key.first) * GOLDEN +
                               reinterpret_cast<uintptr_t>(key.second)) *
                              GOLDEN;
        for (size_t place = hash >> 32;; ++place)
        {
            Entry& entry = m_entries[place & (m_entries.size() - 1)];
            if (entry.age != m_age || entry.key == key)
            {
                return entry;
            }
        }
    }

    Table m_entries{Table(256)}; ///< A power of two
    size_t m_count{0};
    uint64_t m_age{1};
};

} // namespace ns3::geometry

#endif
