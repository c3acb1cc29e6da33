#ifndef STREET_MAP_H
#define STREET_MAP_H

#include "street-ways.h"

#include <memory>

namespace ns3::street
{

/// A place from which ways start.
struct Site
{
    Antenna antenna;
    uint32_t since{0}; ///< The update that brought it here
    bool hasLegs{false};
    std::vector<Leg> legs{};
};

/// A station, under a number that it keeps for as long as it is there.
struct Tenant
{
    Site exact;
    /// The nearest of the points along its lane. A weak link is worked out between two of these.
    Site anchor;
    uint32_t since{0};
};

/// The streets of one environment, and its stations in them. All its carriers share one.
class StreetMap : public Object
{
  public:
    static constexpr double ANCHOR_SPACING_M = 4;

    static TypeId GetTypeId();
    static Ptr<StreetMap> Of(const Ptr<CityGeometry>& environment);

    /// Follows the environment. @return the number of the update, which counts from 1
    uint32_t Update(CityGeometry& environment);

    uint32_t GetNumber(const Antenna& added) const
    {
        return m_numbers[added.place].second;
    }

    /// Of the numbers that are or were in use.
    size_t GetCount() const
    {
        return m_tenants.size();
    }

    Tenant& operator[](uint32_t number)
    {
        return m_tenants[number];
    }

    StreetWays& GetWays()
    {
        return *m_ways;
    }

    const std::vector<Leg>& GetLegs(Site& site);

  private:
    void Renumber(const std::vector<Antenna>& antennas);

    std::unique_ptr<StreetWays> m_ways;
    std::vector<Tenant> m_tenants;
    std::vector<std::pair<uint64_t, uint32_t>> m_numbers; ///< With their keys, in that order
    std::vector<uint32_t> m_unused;
    uint64_t m_revision{0};
    uint64_t m_obstacleRevision{0};
    uint32_t m_update{0};
};

} // namespace ns3::street

#endif
