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
     * Empties it. Two vehicles hear each other's broadcasts alike, so that link is left to the one
     * with the higher id. The strongest come first.
     */
    std::vector<Survey::Neighbour> Take(station::StationId self, double weakestDbm, size_t most);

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
