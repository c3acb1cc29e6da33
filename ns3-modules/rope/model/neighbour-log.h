#ifndef NEIGHBOUR_LOG_H
#define NEIGHBOUR_LOG_H

#include "rope-messages.h"

#include <vector>

namespace ns3::rope
{

/// How strongly a vehicle has lately heard each other vehicle, in packets of any kind.
class NeighbourLog
{
  public:
    void Note(station::StationId neighbour, double strengthDbm, bool isBroadcast);

    /**
     * Empties it. A link that only broadcasts have crossed is listed if the neighbour's id is below
     * `belowId`: of two that have both broadcast, one is enough. The strongest come first.
     */
    std::vector<Survey::Neighbour> Take(station::StationId belowId, double weakestDbm, size_t most);

  private:
    struct Entry
    {
        double meanDbm{0};
        uint8_t samples{0};
        bool hasUnicast{false};
        Time heardAt;
    };

    std::vector<station::StationId> m_neighbours; ///< Sorted, and apart so that a search is quick
    std::vector<Entry> m_entries;                 ///< In the same order
};

} // namespace ns3::rope

#endif
