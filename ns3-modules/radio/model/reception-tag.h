#ifndef RECEPTION_TAG_H
#define RECEPTION_TAG_H

#include "plain-tag.h"

namespace ns3
{

/// What the receiver of a packet's latest radio hop measured.
struct ReceptionTag : PlainTag<ReceptionTag>
{
    static constexpr auto NAME = "ns3::ReceptionTag";

    static auto Tie(auto& tag)
    {
        return std::tie(tag.strengthDbm, tag.receiverNodeId);
    }

    /// The strength had the sender used its full power, so that power control does not show.
    double strengthDbm{0};
    uint32_t receiverNodeId{0};
};

} // namespace ns3

#endif
