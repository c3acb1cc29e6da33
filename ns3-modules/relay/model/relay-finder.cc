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
constexpr int ANSWERED_WITHIN_MS = 100;
constexpr int WANTED_FOR_MS = 2500;
constexpr int SOLICITATIONS_WITH_COVERAGE = 2;
constexpr int CELL_DISTRUSTED_MS = 300;
constexpr double HYSTERESIS_DB = 3; // hystMaxRemote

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
    m_cellDistrustedUntil = Time(0);
}

void
RelayFinder::SetStream(int64_t stream)
{
    m_jitter->SetStream(stream);
}

void
RelayFinder::SetThresholds(const Thresholds& thresholds)
{
    m_thresholds = thresholds;
}

bool
RelayFinder::HasThresholds() const
{
    return std::isfinite(m_thresholds.remoteDbm);
}

bool
RelayFinder::HasCoverage() const
{
    return std::isfinite(m_host.getCellStrengthDbm());
}

bool
RelayFinder::HasFreshRoute() const
{
    const Time lifetime = 2 * m_thresholds.interval + MilliSeconds(ANSWERED_WITHIN_MS);
    return !m_route.empty() && Simulator::Now() - m_foundAt < lifetime;
}

double
RelayFinder::GetTrustedCellDbm() const
{
    return Simulator::Now() < m_cellDistrustedUntil ? -INFINITY
                                                    : m_host.getFilteredCellStrengthDbm();
}

double
RelayFinder::GetScoreDbm(double weakestDbm, size_t stations) const
{
    return weakestDbm - m_thresholds.hopCostDb * static_cast<double>(stations - 3);
}

bool
RelayFinder::NeedsRelay() const
{
    return !HasCoverage() ||
           (HasThresholds() &&
            GetTrustedCellDbm() < m_thresholds.remoteDbm + (HasFreshRoute() ? HYSTERESIS_DB : 0));
}

Route
RelayFinder::GetRoute() const
{
    if (!HasCoverage())
    {
        return HasFreshRoute() ? m_route : Route{};
    }
    const bool relayed = NeedsRelay() && HasFreshRoute() &&
                         GetScoreDbm(m_routeDbm, m_route.size()) > GetTrustedCellDbm();
    return relayed ? m_route : Route{m_host.getId(), CLOUD};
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
        if (HasThresholds())
        {
            m_refresh.Cancel(); // Or one that has a cell would not search until then
        }
    }
}

void
RelayFinder::DistrustCell()
{
    if (HasThresholds())
    {
        m_cellDistrustedUntil = Simulator::Now() + MilliSeconds(CELL_DISTRUSTED_MS);
    }
}

void
RelayFinder::Refresh()
{
    if (NeedsRelay() && Simulator::Now() - m_wantedAt < MilliSeconds(WANTED_FOR_MS))
    {
        m_refresh = Simulator::Schedule(m_thresholds.interval, &RelayFinder::Refresh, this);
        m_solicitationsLeft = HasCoverage() ? SOLICITATIONS_WITH_COVERAGE : SOLICITATIONS;
        Solicit();
    }
}

void
RelayFinder::Solicit()
{
    if (m_solicitationsLeft-- == 0 || !NeedsRelay())
    {
        m_host.searchEnded();
        return;
    }
    const double cellDbm = GetTrustedCellDbm();
    m_host.broadcast({StationHeader::Type::SOLICITATION, {m_host.getId()}},
                     std::isfinite(cellDbm) ? StatedDbm(cellDbm) : std::nullopt);
    m_retry = Simulator::Schedule(MilliSeconds(RETRY_MS), &RelayFinder::Solicit, this);
}

bool
RelayFinder::MayMatter(StationHeader::Type type, StationId asker)
{
    if (type == StationHeader::Type::SOLICITATION)
    {
        m_solicitedAt = Simulator::Now();
    }
    // A solicitation of the same instant has not yet become an offer of its own.
    return type != StationHeader::Type::OFFER || m_offers.contains(asker) ||
           asker == m_host.getId() || m_solicitedAt == Simulator::Now();
}

void
RelayFinder::Receive(const StationHeader& header, double strengthDbm, StatedDbm statedDbm)
{
    const StationId asker = header.route.front();
    const size_t stations = header.route.size();
    if (header.type == StationHeader::Type::SOLICITATION)
    {
        PlanOffer(asker, strengthDbm, statedDbm);
    }
    else if (asker == m_host.getId())
    {
        Consider(header.route, statedDbm);
    }
    else if (const auto pending = m_offers.find(asker);
             pending != m_offers.end() &&
             (statedDbm
                  ? GetScoreDbm(*statedDbm, stations) + HYSTERESIS_DB >= pending->second.scoreDbm
                  : stations <= pending->second.stations))
    {
        pending->second.event.Cancel();
        m_offers.erase(pending);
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

double
RelayFinder::GetWeakestDbm(size_t stations, double strengthDbm) const
{
    if (!HasThresholds())
    {
        return std::min(strengthDbm, m_host.getCellStrengthDbm());
    }
    const double relayedDbm = HasFreshRoute() ? m_routeDbm : WEAKEST_DBM;
    return std::min(strengthDbm, stations == 3 ? m_host.getFilteredCellStrengthDbm() : relayedDbm);
}

void
RelayFinder::PlanOffer(StationId asker, double strengthDbm, StatedDbm cellDbm)
{
    const size_t stations = GetRouteFor(asker).size();
    if (stations == 0 || strengthDbm < WEAKEST_DBM || m_offers.contains(asker))
    {
        return;
    }
    const double weakestDbm = GetWeakestDbm(stations, strengthDbm);
    const double scoreDbm = GetScoreDbm(weakestDbm, stations);
    if (cellDbm && scoreDbm < *cellDbm + m_thresholds.gainDb)
    {
        return;
    }
    const double weakness =
        std::clamp((STRONG_DBM - weakestDbm) / (STRONG_DBM - WEAKEST_DBM), 0.0, 1.0);
    const double waitMs = WAIT_FOR_WEAKNESS_MS * weakness + WAIT_PER_HOP_MS * (stations - 3) +
                          m_jitter->GetValue(0, JITTER_MS);
    m_offers[asker] = {
        stations,
        scoreDbm,
        Simulator::Schedule(Seconds(waitMs / 1000), &RelayFinder::Offer, this, asker, strengthDbm)};
}

void
RelayFinder::Offer(StationId asker, double strengthDbm)
{
    m_offers.erase(asker);
    if (const Route route = GetRouteFor(asker); !route.empty())
    {
        m_host.broadcast({StationHeader::Type::OFFER, route},
                         HasThresholds() ? StatedDbm(GetWeakestDbm(route.size(), strengthDbm))
                                         : std::nullopt);
    }
}

void
RelayFinder::Consider(const Route& offered, StatedDbm weakestDbm)
{
    const bool better = weakestDbm ? !HasFreshRoute() || GetScoreDbm(*weakestDbm, offered.size()) >
                                                             GetScoreDbm(m_routeDbm, m_route.size())
                                   : offered.size() < m_route.size();
    if (m_retry.IsPending() || better)
    {
        m_route = offered;
        m_routeDbm = weakestDbm.value_or(WEAKEST_DBM);
        m_foundAt = Simulator::Now();
        m_retry.Cancel();
        m_host.searchEnded();
    }
}

} // namespace ns3::relay
