#ifndef PYROPE_WALLS_H
#define PYROPE_WALLS_H

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

namespace sight
{

constexpr double MOST_CLEARANCE_M = 3;

struct Antenna
{
    double x, y, z;
};

struct Wall
{
    double x1, y1, x2, y2, baseM, topM, isBuilding;
};

struct View
{
    bool behindBuilding{false};
    double clearanceM{MOST_CLEARANCE_M}; ///< From the ray to the nearest corner of a building
    int foliageWalls{0};
};

/// A uniform grid of the walls of buildings and foliage.
class Walls
{
  public:
    explicit Walls(std::span<const Wall> walls)
        : m_walls(walls),
          m_seenBy(walls.size(), -1)
    {
        double eastM = -INFINITY;
        double northM = -INFINITY;
        for (const Wall& wall : walls)
        {
            m_westM = std::min({m_westM, wall.x1, wall.x2});
            m_southM = std::min({m_southM, wall.y1, wall.y2});
            eastM = std::max({eastM, wall.x1, wall.x2});
            northM = std::max({northM, wall.y1, wall.y2});
        }
        if (walls.empty())
        {
            m_westM = m_southM = eastM = northM = 0;
        }
        m_cellM = std::max(m_cellM, std::max(eastM - m_westM, northM - m_southM) / 512);
        m_columns = static_cast<int>((eastM - m_westM) / m_cellM) + 1;
        m_rows = static_cast<int>((northM - m_southM) / m_cellM) + 1;
        m_cells.resize(static_cast<size_t>(m_columns) * m_rows);
        for (int number = 0; number < std::ssize(walls); ++number)
        {
            const auto [left, right] = std::minmax(walls[number].x1, walls[number].x2);
            const auto [low, high] = std::minmax(walls[number].y1, walls[number].y2);
            const double pad = MOST_CLEARANCE_M;
            for (int column = Column(left - pad); column <= Column(right + pad); ++column)
            {
                for (int row = Row(low - pad); row <= Row(high + pad); ++row)
                {
                    m_cells[column * m_rows + row].push_back(number);
                }
            }
        }
    }

    View Look(Antenna a, Antenna b)
    {
        if (b.x < a.x)
        {
            std::swap(a, b);
        }
        ++m_look;
        View view;
        const double inverseLength = 1 / std::max(1e-3, std::hypot(b.x - a.x, b.y - a.y));
        const int lastColumn = Column(b.x);
        double entryY = a.y;
        for (int column = Column(a.x); column <= lastColumn; ++column)
        {
            const double exitX = m_westM + (column + 1) * m_cellM;
            const double exitY =
                column == lastColumn ? b.y : a.y + (b.y - a.y) * (exitX - a.x) / (b.x - a.x);
            const int lastRow = Row(std::max(entryY, exitY));
            for (int row = Row(std::min(entryY, exitY)); row <= lastRow; ++row)
            {
                for (const int number : m_cells[column * m_rows + row])
                {
                    if (std::exchange(m_seenBy[number], m_look) != m_look &&
                        Blocks(m_walls[number], a, b, inverseLength, view))
                    {
                        return {true, 0, 0};
                    }
                }
            }
            entryY = exitY;
        }
        return view;
    }

  private:
    static bool Blocks(const Wall& wall, Antenna a, Antenna b, double inverseLength, View& view)
    {
        const double ux = (b.x - a.x) * inverseLength;
        const double uy = (b.y - a.y) * inverseLength;
        const double left1 = ux * (wall.y1 - a.y) - uy * (wall.x1 - a.x);
        const double left2 = ux * (wall.y2 - a.y) - uy * (wall.x2 - a.x);
        const double share1 = (ux * (wall.x1 - a.x) + uy * (wall.y1 - a.y)) * inverseLength;
        const auto meets = [&](double share) {
            const double heightM = a.z + share * (b.z - a.z);
            return share > 0 && share < 1 && heightM >= wall.baseM && heightM <= wall.topM;
        };
        if (wall.isBuilding != 0 && std::abs(left1) < view.clearanceM && meets(share1))
        {
            view.clearanceM = std::abs(left1);
        }
        if ((left1 > 0) == (left2 > 0))
        {
            return false;
        }
        const double share2 = (ux * (wall.x2 - a.x) + uy * (wall.y2 - a.y)) * inverseLength;
        const bool crosses = meets(share1 + (share2 - share1) * left1 / (left1 - left2));
        view.foliageWalls += crosses && wall.isBuilding == 0;
        return crosses && wall.isBuilding != 0;
    }

    int Column(double x) const
    {
        return static_cast<int>(std::clamp((x - m_westM) / m_cellM, 0.0, m_columns - 1.0));
    }

    int Row(double y) const
    {
        return static_cast<int>(std::clamp((y - m_southM) / m_cellM, 0.0, m_rows - 1.0));
    }

    std::span<const Wall> m_walls;
    std::vector<long> m_seenBy;
    long m_look{0};
    double m_westM{INFINITY};
    double m_southM{INFINITY};
    double m_cellM{16};
    int m_columns{};
    int m_rows{};
    std::vector<std::vector<int>> m_cells;
};

} // namespace sight

#endif
