#ifndef UU_BEARER_H
#define UU_BEARER_H

#include "ns3/slot-grid.h"
#include "ns3/transmission.h"

namespace ns3::uu
{

/// One direction between a terminal and the network. It follows the terminal from cell to cell.
struct Bearer
{
    struct Repeat
    {
        Ptr<radio::TransportBlock> block;
        radio::Slot dueIn;
        double elementsPerPrb; ///< That the block was sized for
    };

    radio::SduQueue queue;
    std::deque<Repeat> repeats;

    // The scheduler's view, which lags behind the queue.
    uint32_t knownBytes{0};
    uint32_t knownControlBytes{0};
    radio::Slot knownFrom{0};

    double averageBytes{0}; ///< Served per slot, as of averagedIn
    radio::Slot averagedIn{0};
    double interferenceDb{0}; ///< How far recent SINRs lay below their SNRs

    bool IsIdle() const
    {
        return queue.GetBytes() == 0 && repeats.empty();
    }
};

} // namespace ns3::uu

#endif
