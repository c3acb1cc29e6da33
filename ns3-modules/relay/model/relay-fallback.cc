#include "relay-fallback.h"

#include "ns3/simulator.h"
#include "ns3/timestamp-tag.h"

#include <algorithm>
#include <cmath>

namespace ns3::relay
{
namespace
{
constexpr int BROKEN_FOR_MS = 300;
constexpr int TRIED_FOR_MS = 300;
constexpr size_t MOST_STATIONS = 16;
constexpr double TALLY_FADES_IN_NS = 200e6;
constexpr size_t MOST_TALLIES = 32;
} // namespace

Fallback::Tally&
Fallback::GetTally(StationId neighbour)
{
    const Time now = Simulator::Now();
    if (m_tallies.size() > MOST_TALLIES)
    {
        std::erase_if(m_tallies,
                      [&](const auto& entry) { return now - entry.second.at > Seconds(1); });
    }
    Tally& tally = m_tallies[neighbour];
    const double kept = std::exp((tally.at - now).GetNanoSeconds() / TALLY_FADES_IN_NS);
    tally = {kept * tally.sent, kept * tally.failed, now};
    return tally;
}

void
Fallback::NoteSent(StationId neighbour)
{
    ++GetTally(neighbour).sent;
}

double
Fallback::NoteFailure(StationId neighbour)
{
    Tally& tally = GetTally(neighbour);
    ++tally.failed;
    return tally.failed / std::max(tally.sent, tally.failed);
}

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

bool
Fallback::HasFailedBefore(const Packet& payload)
{
    TimestampTag failed;
    return payload.PeekPacketTag(failed);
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
