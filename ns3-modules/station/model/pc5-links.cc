#include "pc5-links.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <array>
#include <utility>

namespace ns3::station
{
namespace
{
// Each answers the one before. The sizes are estimates; every one fits a subchannel.
constexpr std::array<uint32_t, 6> SETUP_BYTES{
    60, // Direct link establishment request
    40, // Security mode command
    30, // Security mode complete
    40, // Direct link establishment accept
    25, // RRCReconfigurationSidelink
    10, // RRCReconfigurationCompleteSidelink
};
constexpr int PROCESSING_MS = 1; // Of each. It is our estimate
} // namespace

Pc5Links::Pc5Links(Host host, Time timeout, Time idleTime)
    : m_host(std::move(host)),
      m_timeout(std::move(timeout)),
      m_idleTime(std::move(idleTime))
{
}

bool
Pc5Links::Send(Ptr<Packet> frame, StationId peer)
{
    Attempt* attempt = Require(peer);
    if (attempt)
    {
        attempt->waiting.push_back(frame);
    }
    return attempt || m_host.sendFrame(frame, peer);
}

Ptr<Packet>
Pc5Links::Remove(uint64_t uid)
{
    for (auto& [peer, attempt] : m_attempts)
    {
        const auto place = std::ranges::find(attempt.waiting, uid, &Packet::GetUid);
        if (place != attempt.waiting.end())
        {
            const Ptr<Packet> frame = std::exchange(*place, nullptr);
            attempt.waiting.erase(place);
            return frame;
        }
    }
    return nullptr;
}

void
Pc5Links::Prepare(StationId peer)
{
    Require(peer);
}

Pc5Links::Attempt*
Pc5Links::Require(StationId peer)
{
    const Time now = Simulator::Now();
    for (auto& [other, until] : m_upUntil)
    {
        if (other == peer && now < until)
        {
            until = now + m_idleTime;
            return nullptr;
        }
    }
    const auto [entry, isNew] = m_attempts.try_emplace(peer);
    if (isNew)
    {
        entry->second.timeout = Simulator::Schedule(m_timeout, [this, peer] {
            std::ranges::for_each(m_attempts.extract(peer).mapped().waiting, m_host.giveUp);
        });
        SendStep(0, peer);
    }
    return &entry->second;
}

void
Pc5Links::SendStep(uint8_t step, StationId peer) const
{
    const auto payload = Create<Packet>(&step, 1);
    payload->AddPaddingAtEnd(SETUP_BYTES.at(step) - 1);
    m_host.sendSetup(payload, peer);
}

void
Pc5Links::ReceiveSetup(const Packet& payload, StationId peer)
{
    uint8_t step = 0;
    payload.CopyData(&step, 1);
    Simulator::Schedule(MilliSeconds(PROCESSING_MS), [this, step, peer, resets = m_resets] {
        if (resets == m_resets && step + 1U < SETUP_BYTES.size())
        {
            SendStep(step + 1, peer);
        }
        if (resets == m_resets && step + 2U >= SETUP_BYTES.size()) // Either end's last
        {
            NoteHeard(peer);
        }
    });
}

void
Pc5Links::NoteHeard(StationId peer)
{
    const Time now = Simulator::Now();
    std::erase_if(m_upUntil,
                  [&](const auto& link) { return link.first == peer || link.second <= now; });
    m_upUntil.emplace_back(peer, now + m_idleTime);
    if (auto attempt = m_attempts.extract(peer))
    {
        attempt.mapped().timeout.Cancel();
        for (const Ptr<Packet>& frame : attempt.mapped().waiting)
        {
            m_host.sendFrame(frame, peer);
        }
    }
}

std::vector<Ptr<Packet>>
Pc5Links::Reset()
{
    std::vector<Ptr<Packet>> waiting;
    for (auto& [peer, attempt] : std::exchange(m_attempts, {}))
    {
        attempt.timeout.Cancel();
        waiting.insert(waiting.end(), attempt.waiting.begin(), attempt.waiting.end());
    }
    m_upUntil.clear();
    ++m_resets;
    return waiting;
}

} // namespace ns3::station
