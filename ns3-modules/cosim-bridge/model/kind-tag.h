#ifndef KIND_TAG_H
#define KIND_TAG_H

#include "ns3/plain-tag.h"

namespace ns3
{

/// The code of a packet's kind of message, from a protocol that MessageKinds cannot read.
struct KindTag : PlainTag<KindTag>
{
    static constexpr auto NAME = "ns3::KindTag";

    static auto Tie(auto& tag)
    {
        return std::tie(tag.code);
    }

    uint8_t code{0};
};

} // namespace ns3

#endif
