#include "relay-fallback.h"

#include "ns3/simulator.h"
#include "ns3/timestamp-tag.h"

#include <algorithm>

namespace ns3::relay
{
namespace
{
constexpr int BROKEN_FOR_MS = 300;
constexpr int TRIED_FOR_MS = 300;
constexpr size_t MOST_STATIONS = 16;
} // namespace

void
Fallback::NoteBroken(StationId neighbour)
{
    const Time now = Simulator::Now();
    std::erase_if(m_brokenUntil, [&](const auto& entry) { return entry.second <= now; });
    m_brokenUntil[neighbour] = now + MilliSeconds(BROKEN_FOR_MS);
}

bool
Fallback::IsBroken(StationId neighbour) const
{
    const auto entry = m_brokenUntil.find(neighbour);
    return entry != m_brokenUntil.end() && Simulator::Now() < entry->second;
}

bool
Fallback::IsWorthAnotherTry(Packet& payload)
{
    TimestampTag failed(Simulator::Now());
    if (!payload.PeekPacketTag(failed))
    {
        payload.AddPacketTag(failed);
    }
    return Simulator::Now() - failed.GetTimestamp() < MilliSeconds(TRIED_FOR_MS);
}

Route
Fallback::Join(const Route& behind, const Route& onward)
{
    Route whole(behind.begin(), behind.end() - 1);
    if (onward.empty() || whole.size() + onward.size() > MOST_STATIONS ||
        std::ranges::find_first_of(whole, onward) != whole.end())
    {
        return {};
    }
    whole.insert(whole.end(), onward.begin(), onward.end());
    return whole;
}

} // namespace ns3::relay
