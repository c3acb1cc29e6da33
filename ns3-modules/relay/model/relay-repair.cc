// How a vehicle finds a packet another way, when the ordered one is absent or has failed.

#include "relay-net-device.h"

#include "ns3/log.h"

#include "ns3/ipv4-header.h"

#include <algorithm>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Relay");
using namespace relay;

bool
RelayNetDevice::CanReach(StationId next) const
{
    return (next != CLOUD || m_terminal->GetServingCell()) && !m_fallback.IsBroken(next);
}

Route
RelayNetDevice::IfSound(const Route* route) const
{
    return route && CanReach((*route)[1]) ? *route : Route{};
}

Route
RelayNetDevice::GetSoundOrderedRoute() const
{
    const Route ordered = IfSound(m_schedule.GetCurrent());
    return ordered.empty() ? IfSound(m_schedule.GetBackup()) : ordered;
}

Route
RelayNetDevice::FindWay(const StationHeader& behind, StationId avoided) const
{
    if (!FallsBack())
    {
        return m_finder.GetRoute();
    }
    std::array ways{IfSound(m_schedule.GetCurrent()),
                    IfSound(m_schedule.GetBackup()),
                    m_finder.GetRoute(),
                    m_terminal->GetServingCell() ? Route{GetId(), CLOUD} : Route{}};
    if (behind.type == StationHeader::Type::CONTROL && m_terminal->GetServingCell())
    {
        std::rotate(ways.begin(), ways.begin() + 2, ways.begin() + 3);
    }
    for (const Route& way : ways)
    {
        if (Route whole = Fallback::Join(behind.route, way); !whole.empty() && way[1] != avoided)
        {
            return whole;
        }
    }
    return {};
}

bool
RelayNetDevice::SendOnward(Ptr<Packet> payload,
                           const StationHeader& behind,
                           std::optional<DropReason> cellFailure,
                           StationId failedNeighbour)
{
    NS_LOG_INFO(GetId() << " seeks a way for packet " << payload->GetUid() << " after " << behind);
    if (cellFailure)
    {
        m_finder.DistrustCell();
        if (m_schedule.GetCurrent())
        {
            m_fallback.NoteBroken(CLOUD);
        }
    }
    // One that can search from within a cell tries that cell again meanwhile.
    Route route =
        FindWay(behind, cellFailure && !m_finder.HasThresholds() ? CLOUD : failedNeighbour);
    // A weak cell would spend many resource blocks on it, so a sound neighbour is tried again.
    if (failedNeighbour != NOBODY &&
        (route.empty() || (route.size() == behind.route.size() + 1 && m_finder.NeedsRelay())))
    {
        route = FindWay(behind);
    }
    if (m_terminal->GetServingCell())
    {
        if (m_finder.NeedsRelay() && GetSoundOrderedRoute().empty())
        {
            m_finder.Want();
        }
        return route.empty() ? Drop(payload, cellFailure.value_or(DropReason::NO_ROUTE))
                             : Forward(payload, {behind.type, route});
    }
    if (route.empty() && !m_finder.GetRoute().empty())
    {
        m_finder.Distrust(m_finder.GetRoute()[1]); // It leads back the way that the packet came
    }
    if (route.empty())
    {
        m_held.emplace_back(payload, behind);
    }
    if (route.empty() || !FallsBack() ||
        (m_finder.HasThresholds() && GetSoundOrderedRoute().empty()))
    {
        m_finder.Want();
    }
    return route.empty() || Forward(payload, {behind.type, route});
}

void
RelayNetDevice::EndSearch()
{
    if (const Route found = m_finder.GetRoute(); !found.empty())
    {
        PrepareLink(found[1]);
    }
    for (const auto& [packet, behind] : std::exchange(m_held, {}))
    {
        if (const Route route = FindWay(behind); route.empty())
        {
            Drop(packet, DropReason::NO_ROUTE);
        }
        else
        {
            Forward(packet, {behind.type, route});
        }
    }
}

StationHeader
RelayNetDevice::UpToHere(StationHeader header) const
{
    header.route.erase(std::ranges::find(header.route, GetId()) + 1, header.route.end());
    return header;
}

void
RelayNetDevice::GiveUpUnlinked(Ptr<Packet> frame)
{
    if (!FallsBack() || !Rescue(frame, DropReason::NO_LINK))
    {
        StationNetDevice::GiveUpUnlinked(frame);
    }
}

bool
RelayNetDevice::RescueUplink(Ptr<const Packet> frame, DropReason reason)
{
    StationHeader header;
    frame->PeekHeader(header);
    return header.GetHopAfter(GetId()) == CLOUD && Rescue(frame, reason);
}

bool
RelayNetDevice::Rescue(Ptr<const Packet> frame, DropReason reason)
{
    NS_LOG_INFO(GetId() << " could not pass on packet " << frame->GetUid() << ": "
                        << ToString(reason));
    const bool unanswered = IsUnanswered(reason);
    if (!IsLinkUp() || (!unanswered && reason != DropReason::NO_COVERAGE))
    {
        return false;
    }
    const Ptr<Packet> payload = frame->Copy();
    StationHeader header;
    payload->RemoveHeader(header);
    const StationId next = header.GetHopAfter(GetId());
    Ipv4Header ip;
    if (!header.CarriesIp() || next == NOBODY || !payload->PeekHeader(ip) || ip.GetTtl() == 1)
    {
        return false;
    }
    // In a busy pool a sound link loses a packet now and then, and its traffic must not flee.
    const bool isBroken = next != CLOUD && m_fallback.NoteFailure(next) >= m_brokenShare;
    if (isBroken)
    {
        m_fallback.NoteBroken(next);
        m_finder.Distrust(next);
    }
    const bool goesUp = header.route.back() == CLOUD;
    const bool mayRepeat = header.route.front() == CLOUD && m_brokenShare > 0 &&
                           reason == DropReason::RETRIES_EXHAUSTED &&
                           !Fallback::HasFailedBefore(*payload);
    if (!(goesUp || mayRepeat) || !Fallback::IsWorthAnotherTry(*payload))
    {
        return false;
    }
    const auto cellFailure = next == CLOUD && unanswered ? std::optional(reason) : std::nullopt;
    // Later, because the radio is in the middle of its own work.
    Simulator::ScheduleNow([=, this, id = GetId()] {
        if (!IsLinkUp() || GetId() != id)
        {
            Drop(payload, DropReason::SWITCHED_OFF);
        }
        else if (goesUp)
        {
            SendOnward(payload, UpToHere(header), cellFailure, next == CLOUD ? NOBODY : next);
        }
        else
        {
            Forward(payload, header);
        }
    });
    return true;
}

} // namespace ns3
