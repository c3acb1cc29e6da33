#ifndef BROADCAST_OBSERVER_H
#define BROADCAST_OBSERVER_H

#include "ns3/radio-frame.h"
#include "ns3/station-address.h"

namespace ns3
{

/// Follows broadcasts for the PacketRecorder. It is told of those before the record too.
class BroadcastObserver
{
  public:
    virtual ~BroadcastObserver() = default;

    /// The record begins.
    virtual void StartCounting() = 0;
    virtual void NoteSent(int64_t packetId, uint8_t kind, station::StationId sender) = 0;
    virtual void NoteFrame(int64_t packetId, const radio::FrameRecord& frame) = 0;

    /// After its last frame, or when it is dropped. Nobody misses one that was withdrawn.
    virtual void NoteEnd(int64_t packetId, bool isWithdrawn) = 0;
};

} // namespace ns3

#endif
