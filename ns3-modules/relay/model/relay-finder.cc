#include "relay-finder.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::relay
{
namespace
{
constexpr size_t MOST_HOPS = 5;
constexpr int SOLICITATIONS = 4; // Each lets a chain of vehicles without coverage grow by one
constexpr int RETRY_MS = 90;
constexpr int REFRESH_MS = 700;
constexpr int ROUTE_LIFETIME_MS = 1500;
constexpr int WANTED_FOR_MS = 2500;

// The neighbour whose weaker link is strongest answers first, and the others keep quiet when they
// hear it. The nearest one would be the worst: it is itself at the edge of coverage.
constexpr double WEAKEST_DBM = -90;
constexpr double STRONG_DBM = -60;
constexpr double WAIT_FOR_WEAKNESS_MS = 40;
constexpr double WAIT_PER_HOP_MS = 8;
constexpr double JITTER_MS = 12;
} // namespace

RelayFinder::RelayFinder(Host host)
    : m_host(std::move(host))
{
}

void
RelayFinder::Reset()
{
    m_retry.Cancel();
    m_refresh.Cancel();
    for (auto& [asker, offer] : m_offers)
    {
        offer.event.Cancel();
    }
    m_offers.clear();
    m_route.clear();
}

void
RelayFinder::SetStream(int64_t stream)
{
    m_jitter->SetStream(stream);
}

bool
RelayFinder::HasCoverage() const
{
    return std::isfinite(m_host.getCellStrengthDbm());
}

Route
RelayFinder::GetRoute() const
{
    if (HasCoverage())
    {
        return {m_host.getId(), CLOUD};
    }
    return Simulator::Now() - m_foundAt < MilliSeconds(ROUTE_LIFETIME_MS) ? m_route : Route{};
}

void
RelayFinder::Want()
{
    m_wantedAt = Simulator::Now();
    if (!m_retry.IsPending() && (!m_refresh.IsPending() || GetRoute().empty()))
    {
        m_refresh.Cancel();
        Refresh();
    }
}

void
RelayFinder::Distrust(StationId neighbour)
{
    if (m_route.size() > 1 && m_route[1] == neighbour)
    {
        m_route.clear();
    }
}

void
RelayFinder::Refresh()
{
    if (!HasCoverage() && Simulator::Now() - m_wantedAt < MilliSeconds(WANTED_FOR_MS))
    {
        m_refresh = Simulator::Schedule(MilliSeconds(REFRESH_MS), &RelayFinder::Refresh, this);
        m_solicitationsLeft = SOLICITATIONS;
        Solicit();
    }
}

void
RelayFinder::Solicit()
{
    if (m_solicitationsLeft-- == 0 || HasCoverage())
    {
        m_host.searchEnded();
        return;
    }
    m_host.broadcast({RelayHeader::Type::SOLICITATION, {m_host.getId()}});
    m_retry = Simulator::Schedule(MilliSeconds(RETRY_MS), &RelayFinder::Solicit, this);
}

void
RelayFinder::Receive(const RelayHeader& header, double strengthDbm)
{
    const StationId asker = header.route.front();
    if (header.type == RelayHeader::Type::SOLICITATION)
    {
        PlanOffer(asker, strengthDbm);
    }
    else if (asker == m_host.getId())
    {
        Consider(header.route);
    }
    else if (const auto own = m_offers.find(asker);
             own != m_offers.end() && header.route.size() <= own->second.stations)
    {
        own->second.event.Cancel();
        m_offers.erase(own);
    }
}

Route
RelayFinder::GetRouteFor(StationId asker) const
{
    Route route = GetRoute();
    if (route.empty())
    {
        route = m_host.getOrderedRoute();
    }
    if (route.empty() || route.size() > MOST_HOPS || std::ranges::count(route, asker) > 0)
    {
        return {};
    }
    route.insert(route.begin(), asker);
    return route;
}

void
RelayFinder::PlanOffer(StationId asker, double strengthDbm)
{
    const size_t stations = GetRouteFor(asker).size();
    if (stations == 0 || strengthDbm < WEAKEST_DBM || m_offers.contains(asker))
    {
        return;
    }
    const double weakerDbm = std::min(strengthDbm, m_host.getCellStrengthDbm());
    const double weakness =
        std::clamp((STRONG_DBM - weakerDbm) / (STRONG_DBM - WEAKEST_DBM), 0.0, 1.0);
    const double waitMs = WAIT_FOR_WEAKNESS_MS * weakness + WAIT_PER_HOP_MS * (stations - 3) +
                          m_jitter->GetValue(0, JITTER_MS);
    m_offers[asker] = {
        stations,
        Simulator::Schedule(Seconds(waitMs / 1000), &RelayFinder::Offer, this, asker)};
}

void
RelayFinder::Offer(StationId asker)
{
    m_offers.erase(asker);
    if (const Route route = GetRouteFor(asker); !route.empty())
    {
        m_host.broadcast({RelayHeader::Type::OFFER, route});
    }
}

void
RelayFinder::Consider(const Route& offered)
{
    if (m_retry.IsPending() || offered.size() < m_route.size())
    {
        m_route = offered;
        m_foundAt = Simulator::Now();
        m_retry.Cancel();
        m_host.searchEnded();
    }
}

} // namespace ns3::relay
