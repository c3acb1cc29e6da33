#ifndef IP_HOP_TAG_H
#define IP_HOP_TAG_H

#include "station-address.h"

#include "ns3/plain-tag.h"

namespace ns3
{

/// On a packet that IP forwards, so that its hops make one row. It takes no room on the air.
struct IpHopTag : PlainTag<IpHopTag>
{
    static constexpr auto NAME = "ns3::IpHopTag";

    static auto Tie(auto& tag)
    {
        return std::tie(tag.source, tag.destination, tag.hopsDone);
    }

    station::StationId source{station::NOBODY};
    station::StationId destination{station::NOBODY};
    uint8_t hopsDone{0};
};

} // namespace ns3

#endif
