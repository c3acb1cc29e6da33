#ifndef ATTEMPT_TAG_H
#define ATTEMPT_TAG_H

#include "ns3/plain-tag.h"

namespace ns3
{

/// Tells the recorder that a packet repeats an earlier one. It takes no room on the air.
struct AttemptTag : PlainTag<AttemptTag>
{
    static constexpr auto NAME = "ns3::AttemptTag";

    static auto Tie(auto& tag)
    {
        return std::tie(tag.attempt);
    }

    uint8_t attempt{1};
};

} // namespace ns3

#endif
