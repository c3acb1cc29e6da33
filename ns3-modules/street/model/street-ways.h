#ifndef STREET_WAYS_H
#define STREET_WAYS_H

#include "way-batch.h"

#include <span>

namespace ns3::street
{

/// Finds the ways along the streets, with one turn or two.
class StreetWays
{
  public:
    explicit StreetWays(const CityGeometry& environment);

    StreetGraph& GetGraph()
    {
        return m_graph;
    }

    /// Adds the ways between two stations that are so far apart.
    void Find(std::span<const Leg> fromA, std::span<const Leg> fromB, float apartM, WayBatch& ways);

  private:
    /// The legs of one end by their crossings, during a search.
    struct Marks
    {
        std::vector<const Leg*> legs;
        std::vector<uint64_t> bits;
    };

    void FindTwoTurns(std::span<const Leg> fromNear,
                      const Marks& near,
                      const Marks& far,
                      float nearM,
                      WayBatch& ways);

    StreetGraph m_graph;
    Marks m_ofA;
    Marks m_ofB;
};

} // namespace ns3::street

#endif
