#ifndef PACKET_ID_TAG_H
#define PACKET_ID_TAG_H

#include "ns3/plain-tag.h"

namespace ns3
{

/// Lets the recorder know a packet again at every hop. It takes no room on the air.
struct PacketIdTag : PlainTag<PacketIdTag>
{
    static constexpr auto NAME = "ns3::PacketIdTag";

    static auto Tie(auto& tag)
    {
        return std::tie(tag.packetId, tag.sentNs, tag.kind);
    }

    int64_t packetId{0};
    int64_t sentNs{0};
    uint8_t kind{0};
};

} // namespace ns3

#endif
