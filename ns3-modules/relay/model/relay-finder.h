#ifndef RELAY_FINDER_H
#define RELAY_FINDER_H

#include "relay-header.h"

#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/random-variable-stream.h"

#include <functional>
#include <map>

namespace ns3::relay
{

/**
 * Finds a way to the cloud for a vehicle without coverage, and offers one to others: discovery by
 * question and answer, as in model B of 3GPP's UE-to-network relay. It needs no help from the
 * cloud.
 */
class RelayFinder
{
  public:
    struct Host
    {
        std::function<StationId()> getId;
        std::function<double()> getCellStrengthDbm; ///< Minus infinity without coverage
        std::function<Route()> getOrderedRoute;     ///< One to offer, if it has no other
        std::function<void(const RelayHeader&)> broadcast;
        std::function<void()> searchEnded; ///< With a route or without
    };

    explicit RelayFinder(Host host);

    /// Forgets everything and stops its timers.
    void Reset();
    void SetStream(int64_t stream);

    /// Direct with coverage; else what was found lately; else empty.
    Route GetRoute() const;

    /// Starts to search, and keeps the route fresh for as long as it is wanted without coverage.
    void Want();

    /// Forgets a route that starts with this neighbour.
    void Distrust(StationId neighbour);

    void Receive(const RelayHeader& header, double strengthDbm);

  private:
    struct PendingOffer
    {
        size_t stations;
        EventId event;
    };

    bool HasCoverage() const;
    void Refresh();
    void Solicit();
    void PlanOffer(StationId asker, double strengthDbm);
    void Offer(StationId asker);
    void Consider(const Route& offered);

    /// The route that the asker would have through this vehicle; empty if there is none.
    Route GetRouteFor(StationId asker) const;

    Host m_host;
    Ptr<UniformRandomVariable> m_jitter{CreateObject<UniformRandomVariable>()};
    Route m_route;
    Time m_foundAt;
    Time m_wantedAt;
    int m_solicitationsLeft{0};
    EventId m_retry;
    EventId m_refresh;
    std::map<StationId, PendingOffer> m_offers;
};

} // namespace ns3::relay

#endif
