#ifndef TRAFFIC_TAG_H
#define TRAFFIC_TAG_H

#include "plain-tag.h"

namespace ns3
{
namespace radio
{
// As on the sidelink, where 1 is the highest of eight.
constexpr uint8_t CONTROL_PRIORITY = 1;
constexpr uint8_t DATA_PRIORITY = 5;
constexpr uint8_t LOWEST_PRIORITY = 8;
} // namespace radio

/// What the layers above tell a radio of a packet's flow. It takes no room on the air.
struct TrafficTag : PlainTag<TrafficTag>
{
    static constexpr auto NAME = "ns3::TrafficTag";

    static auto Tie(auto& tag)
    {
        return std::tie(tag.period, tag.lifetime, tag.priority, tag.needsListener);
    }

    Time GetLifetimeOr(const Time& ofRadio) const
    {
        return lifetime.IsZero() ? ofRadio : lifetime;
    }

    Time period;   ///< Zero if the flow has none
    Time lifetime; ///< In each radio's queue; zero for the radio's own PacketLifetime
    uint8_t priority{radio::DATA_PRIORITY};
    /// A radio need not hand it up unless it IsListening, which saves most of a beacon's cost.
    bool needsListener{false};
};

} // namespace ns3

#endif
