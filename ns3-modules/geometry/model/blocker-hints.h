#ifndef BLOCKER_HINTS_H
#define BLOCKER_HINTS_H

#include "plane-geometry.h"

#include <atomic>
#include <bit>
#include <cstdint>
#include <vector>

namespace ns3::geometry
{

/**
 * For each station and direction, the building that last stood in the way. It most likely does so
 * again, which spares a search. A wrong hint costs only time, so threads share them without a lock.
 */
class BlockerHints
{
  public:
    explicit BlockerHints(size_t stations)
        : m_buildings(DIRECTIONS * std::bit_ceil(2 * stations + 1))
    {
    }

    bool HasRoomFor(size_t stations) const
    {
        return DIRECTIONS * stations < m_buildings.size();
    }

    /// For a way that leads east, or straight north or south.
    std::atomic<uint32_t>& At(uint64_t stationKey, Point way)
    {
        const double rise = way.y / (way.x + std::abs(way.y) + 1e-3); // Between -1 and 1
        const auto direction = static_cast<size_t>((rise + 1) * (DIRECTIONS / 2.0));
        const size_t station = stationKey * 0x9e3779b97f4a7c15 >> 32;
        return m_buildings[(station * DIRECTIONS + direction) & (m_buildings.size() - 1)];
    }

  private:
    static constexpr size_t DIRECTIONS = 32;

    std::vector<std::atomic<uint32_t>> m_buildings; ///< A power of two
};

} // namespace ns3::geometry

#endif
