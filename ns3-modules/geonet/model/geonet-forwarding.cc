// Which way a packet goes on (ETSI EN 302 636-4-1, annexes D to F).

#include "geonet-router.h"

#include <algorithm>
#include <numbers>
#include <utility>

namespace ns3::geonet
{
namespace
{
constexpr double LONGEST_CONTENTION_MS = 100;
constexpr double SHORTEST_CONTENTION_MS = 1;
constexpr double ASSUMED_RANGE_M = 1000;
constexpr size_t MOST_STORED = 1000;
constexpr int REMEMBERED_BEYOND_LIFETIME_S = 10; // Each hop rounds the lifetime up
} // namespace

Time
Router::GetContentionWait(double distanceM)
{
    const double share = std::min(distanceM / ASSUMED_RANGE_M, 1.0);
    return Seconds(std::lerp(LONGEST_CONTENTION_MS, SHORTEST_CONTENTION_MS, share) / 1000);
}

void
Router::ProcessSeveralHops(const Ptr<const Message>& message, uint64_t sender, bool isForMeAlone)
{
    const Pdu& pdu = message->pdu;
    const Time forgetAt =
        Simulator::Now() + MilliSeconds(pdu.lifetimeMs) + Seconds(REMEMBERED_BEYOND_LIFETIME_S);
    const auto [entry, isNew] =
        m_state.seen.try_emplace({pdu.source.address, pdu.sequence}, Seen{forgetAt});
    Seen& seen = entry->second;
    if (pdu.transport == Transport::GEO_BROADCAST)
    {
        const bool isInside = pdu.area.Contains(GetPlaceM(), m_domain->earth);
        if (isNew || (isForMeAlone && !seen.forwarding))
        {
            ProcessGeoBroadcast(message, seen, sender, isForMeAlone);
        }
        else if (seen.forwarding && isInside && m_domain->forwarding == Forwarding::CONTENTION)
        {
            seen.forwarding->Withdraw();
        }
        if (isNew && isInside)
        {
            Deliver(message);
        }
    }
    else if (isNew && pdu.destination.address != m_state.address)
    {
        Forward(message, seen, Time());
    }
    else if (isNew && pdu.transport == Transport::LOCATION_REQUEST)
    {
        SendOwn(Transport::LOCATION_REPLY, pdu.source);
    }
    else if (isNew)
    {
        Deliver(message);
    }
}

void
Router::ProcessGeoBroadcast(const Ptr<const Message>& message,
                            Seen& seen,
                            uint64_t sender,
                            bool isForMeAlone)
{
    const Pdu& pdu = message->pdu;
    const Vector2D placeM = GetPlaceM();
    const auto* known = m_state.table.Find(sender);
    // Outside the area only one that finds no next hop broadcasts, and only if it may not store.
    const bool isFromDeadEnd =
        !pdu.storesAndForwards && known && !pdu.area.Contains(known->placeM, m_domain->earth);
    const bool isInside = pdu.area.Contains(placeM, m_domain->earth);
    if (isInside && !isForMeAlone && m_domain->forwarding == Forwarding::CONTENTION)
    {
        Forward(message,
                seen,
                GetContentionWait(known ? CalculateDistance(placeM, known->placeM) : 0));
    }
    else if (isForMeAlone || isFromDeadEnd ||
             (isInside && m_domain->forwarding == Forwarding::FLOODING))
    {
        Forward(message, seen, Time());
    }
}

void
Router::Forward(const Ptr<const Message>& message, Seen& seen, Time wait)
{
    const Pdu& pdu = message->pdu;
    if (pdu.remainingHops > 1)
    {
        seen.forwarding = Create<Sending>();
        Outgoing outgoing =
            Hold(seen.forwarding, MilliSeconds(pdu.lifetimeMs), pdu.remainingHops - 1);
        outgoing.message = message;
        After(wait, [this, outgoing] { Route(outgoing); });
    }
}

void
Router::Route(const Outgoing& outgoing)
{
    if (!outgoing.IsWanted())
    {
        return;
    }
    const Pdu& pdu = outgoing.message->pdu;
    const EarthFrame& earth = m_domain->earth;
    const bool hasArea = pdu.transport == Transport::GEO_BROADCAST;
    if (outgoing.outwardRad)
    {
        HandOutward(outgoing);
    }
    else if (pdu.transport == Transport::GEO_UNICAST || pdu.transport == Transport::LOCATION_REPLY)
    {
        const auto* known = m_state.table.Find(pdu.destination.address);
        const bool isNewer =
            known && static_cast<int32_t>(known->vector.timeMs - pdu.destination.timeMs) > 0;
        RouteTowards(outgoing, isNewer ? known->placeM : earth.ToMetres(pdu.destination.place));
    }
    else if (hasArea && !pdu.area.Contains(GetPlaceM(), earth))
    {
        RouteTowards(outgoing, earth.ToMetres(pdu.area.centre));
    }
    else if (pdu.storesAndForwards && !m_state.table.FindBestNeighbour([](Vector2D) { return 1; }))
    {
        Store(outgoing);
    }
    else
    {
        Broadcast(outgoing);
        if (!hasArea || m_domain->forwarding != Forwarding::GREEDY)
        {
            return;
        }
        const bool isSource = pdu.source.address == m_state.address;
        const Vector2D awayM = GetPlaceM() - outgoing.message->sourceM;
        for (int quarter = 0; quarter < (isSource ? 4 : 1); ++quarter)
        {
            Outgoing copy = outgoing;
            copy.outwardRad = isSource ? m_state.headingRad + quarter * std::numbers::pi / 2
                                       : std::atan2(awayM.y, awayM.x);
            HandOutward(copy);
        }
    }
}

void
Router::RouteTowards(const Outgoing& outgoing, Vector2D targetM)
{
    const Pdu& pdu = outgoing.message->pdu;
    const double leftM = CalculateDistance(GetPlaceM(), targetM);
    const auto nextHop = m_state.table.IsNeighbour(pdu.destination.address)
                             ? pdu.destination.address
                             : m_state.table.FindBestNeighbour([&](Vector2D placeM) {
                                   return leftM - CalculateDistance(placeM, targetM);
                               });
    if (nextHop)
    {
        Transmit(outgoing, nextHop);
    }
    else if (pdu.storesAndForwards)
    {
        Store(outgoing);
    }
    else
    {
        Broadcast(outgoing);
    }
}

void
Router::HandOutward(const Outgoing& outgoing)
{
    const Vector2D hereM = GetPlaceM();
    const double cos = std::cos(outgoing.outwardRad.value_or(0));
    const double sin = std::sin(outgoing.outwardRad.value_or(0));
    const auto nextHop = m_state.table.FindBestNeighbour([&](Vector2D placeM) {
        const Vector2D offsetM = placeM - hereM;
        const double aheadM = offsetM.x * cos + offsetM.y * sin;
        const bool isAhead = aheadM >= std::abs(offsetM.y * cos - offsetM.x * sin);
        return isAhead && outgoing.message->pdu.area.Contains(placeM, m_domain->earth) ? aheadM : 0;
    });
    if (nextHop)
    {
        Transmit(outgoing, nextHop);
    }
}

void
Router::Store(const Outgoing& outgoing)
{
    m_state.stored.push_back(outgoing);
    if (m_state.stored.size() > MOST_STORED)
    {
        m_state.stored.pop_front();
    }
}

void
Router::Locate(uint64_t address, int triesLeft)
{
    const auto isForIt = [address](const Unlocated& each) {
        return each.pdu.destination.address == address;
    };
    std::erase_if(m_state.unlocated, [&](const Unlocated& each) {
        return !each.outgoing.IsWanted() || (triesLeft == 0 && isForIt(each));
    });
    if (std::ranges::any_of(m_state.unlocated, isForIt))
    {
        PositionVector sought;
        sought.address = address;
        SendOwn(Transport::LOCATION_REQUEST, sought);
        After(Seconds(1), [=, this] { Locate(address, triesLeft - 1); });
    }
}

void
Router::ReleaseWaiting()
{
    for (const Outgoing& outgoing : std::exchange(m_state.stored, {}))
    {
        Route(outgoing);
    }
    for (Unlocated& each : std::exchange(m_state.unlocated, {}))
    {
        if (!m_state.table.Find(each.pdu.destination.address))
        {
            m_state.unlocated.push_back(std::move(each));
        }
        else if (each.outgoing.IsWanted())
        {
            Originate(std::move(each.pdu), std::move(each.outgoing));
        }
    }
}

void
Router::NoteDrop(Ptr<const Packet> packet, DropReason reason)
{
    // The standard has no such feedback, and would lose all that it gives a neighbour that has
    // gone.
    if (const auto entry = m_state.unicasts.extract(packet->GetUid());
        entry && IsUnanswered(reason))
    {
        m_state.table.LoseNeighbour(entry.mapped().second);
        After(Time(), [this, outgoing = entry.mapped().first] { Route(outgoing); });
    }
}

} // namespace ns3::geonet
