#ifndef FRAME_ROWS_H
#define FRAME_ROWS_H

#include "ns3/radio-frame.h"
#include "ns3/station-address.h"

namespace ns3::bridge
{

/// What became of a packet. A drop is DROPPED plus its DropReason.
enum Fate : uint8_t
{
    DELIVERED,
    BROADCAST,
    IN_FLIGHT,
    DROPPED,
};

/// One frame at one intended receiver.
struct FrameRow
{
    int64_t timeNs;
    int64_t frame;
    int64_t packetId;
    float rssDbm;
    float sinrDb;
    station::StationId tx;
    station::StationId rx;
    station::StationId source;
    station::StationId destination;
    uint32_t sizeBytes;
    uint16_t prbs;
    uint8_t mcs;
    uint8_t attempt;
    uint8_t kind; ///< See MessageKinds
    radio::LinkKind link;
    radio::Outcome outcome;
    uint8_t hop;
    uint8_t hops;
};

/// One packet from its source to its end.
struct EndToEndRow
{
    int64_t packetId;
    int64_t sentNs;
    int64_t endedNs;
    station::StationId source;
    station::StationId destination;
    uint32_t sizeBytes;
    uint32_t frames;
    uint8_t kind; ///< See MessageKinds
    uint8_t fate;
    uint8_t hops;    ///< Of its route; 0 if it was never on the air
    uint8_t attempt; ///< From its AttemptTag
};

} // namespace ns3::bridge

#endif
