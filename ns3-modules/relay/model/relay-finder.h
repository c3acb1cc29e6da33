#ifndef RELAY_FINDER_H
#define RELAY_FINDER_H

#include "ns3/station-header.h"

#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/random-variable-stream.h"

#include <cmath>
#include <functional>
#include <map>
#include <optional>

namespace ns3::relay
{

using namespace station;

/**
 * Finds a way to the cloud for a vehicle without coverage, and offers one to others: discovery by
 * question and answer, as in model B of 3GPP's UE-to-network relay. It needs no help from the
 * cloud.
 *
 * With a threshold it also searches while its cell is weak, as a remote UE does (TS 38.331
 * 5.8.15). Its messages then state a strength: a solicitation that of the cell, which an offer must
 * beat, and an offer that of its weakest link.
 */
class RelayFinder
{
  public:
    using StatedDbm = std::optional<double>;

    struct Host
    {
        std::function<StationId()> getId;
        std::function<double()> getCellStrengthDbm; ///< Minus infinity without coverage
        std::function<double()> getFilteredCellStrengthDbm;
        std::function<Route()> getOrderedRoute; ///< One to offer, if it has no other
        std::function<void(const StationHeader&, StatedDbm)> broadcast;
        std::function<void()> searchEnded; ///< With a route or without
    };

    struct Thresholds
    {
        double remoteDbm; ///< threshHighRemote
        double gainDb;    ///< By which a relay's way must beat the cell
        double hopCostDb; ///< Taken off a way's strength for each relay after the first
        Time interval;    ///< Between two searches, while it needs a relay
    };

    explicit RelayFinder(Host host);

    /// Forgets everything but the thresholds, and stops its timers.
    void Reset();
    void SetStream(int64_t stream);
    void SetThresholds(const Thresholds& thresholds);
    bool HasThresholds() const;

    /// Whether its cell is gone, or below the threshold.
    bool NeedsRelay() const;

    /// What was found lately, if it is needed and beats the cell; else direct; else empty.
    Route GetRoute() const;

    /// Starts to search, and keeps the route fresh for as long as it is wanted and needed.
    void Want();

    /// Forgets a route that starts with this neighbour.
    void Distrust(StationId neighbour);

    /// With thresholds, any relay beats the cell for a while.
    void DistrustCell();

    /// Ask it of every broadcast as it is decoded. False for an offer that Receive would ignore.
    bool MayMatter(StationHeader::Type type, StationId asker);

    void Receive(const StationHeader& header, double strengthDbm, StatedDbm statedDbm);

  private:
    struct PendingOffer
    {
        size_t stations;
        double scoreDbm;
        EventId event;
    };

    bool HasCoverage() const;
    bool HasFreshRoute() const;

    /// Filtered; minus infinity if it is gone or distrusted.
    double GetTrustedCellDbm() const;
    double GetScoreDbm(double weakestDbm, size_t stations) const;

    /// The weakest link of the way through this vehicle, for one that it hears so strongly.
    double GetWeakestDbm(size_t stations, double strengthDbm) const;

    void Refresh();
    void Solicit();
    void PlanOffer(StationId asker, double strengthDbm, StatedDbm cellDbm);
    void Offer(StationId asker, double strengthDbm);
    void Consider(const Route& offered, StatedDbm weakestDbm);

    /// The route that the asker would have through this vehicle; empty if there is none.
    Route GetRouteFor(StationId asker) const;

    Host m_host;
    Thresholds m_thresholds{-INFINITY, 0, 0, MilliSeconds(700)};
    Ptr<UniformRandomVariable> m_jitter{CreateObject<UniformRandomVariable>()};
    Route m_route;
    double m_routeDbm{0}; ///< Its weakest link
    Time m_foundAt;
    Time m_wantedAt;
    Time m_solicitedAt;
    Time m_cellDistrustedUntil;
    int m_solicitationsLeft{0};
    EventId m_retry;
    EventId m_refresh;
    std::map<StationId, PendingOffer> m_offers;
};

} // namespace ns3::relay

#endif
