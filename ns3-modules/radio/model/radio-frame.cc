#include "radio-frame.h"

#include <array>

namespace ns3::radio
{

const char*
ToString(LinkKind link)
{
    static constexpr std::array NAMES{"uplink", "downlink", "sidelink"};
    return NAMES.at(static_cast<size_t>(link));
}

const char*
ToString(Outcome outcome)
{
    static constexpr std::array NAMES{"delivered",
                                      "segment_delivered",
                                      "collision",
                                      "weak_signal",
                                      "half_duplex",
                                      "out_of_range",
                                      "receiver_gone"};
    return NAMES.at(static_cast<size_t>(outcome));
}

} // namespace ns3::radio
