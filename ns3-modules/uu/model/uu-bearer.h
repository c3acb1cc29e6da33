#ifndef UU_BEARER_H
#define UU_BEARER_H

#include "ns3/slot-grid.h"
#include "ns3/transmission.h"

namespace ns3::uu
{

constexpr uint32_t BUFFER_REPORT_BYTES = 2; ///< A short BSR, in each uplink block

/// The upper end of the level that a short BSR gives for so many bytes (TS 38.321 6.1.3.1).
uint32_t RoundUpToBufferLevel(uint32_t bytes);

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

    /// The cell has the downlink's queue itself.
    void LookAtQueue(radio::Slot now);

    /// A scheduling request is one bit, on a resource of its class. It is worth a first grant.
    void Request(radio::Slot now, uint32_t grantBytes);

    /// For an uplink block that the cell has decoded.
    void ReportBuffer(radio::Slot now);

    void NoteGranted(uint32_t bytes);

    bool IsIdle() const
    {
        return queue.GetBytes() == 0 && repeats.empty();
    }
};

} // namespace ns3::uu

#endif
