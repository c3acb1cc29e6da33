#ifndef RELAY_NET_DEVICE_H
#define RELAY_NET_DEVICE_H

#include "relay-endpoint.h"
#include "relay-fallback.h"
#include "relay-finder.h"
#include "route-schedule.h"

#include "ns3/vehicle-net-device.h"

#include <optional>

namespace ns3
{

/**
 * A vehicle's end of the relay layer. Data for the cloud takes the scheduled route, or else the
 * direct link. Control takes the direct link, or a neighbour when there is no coverage.
 */
class RelayNetDevice : public VehicleNetDevice
{
  public:
    static TypeId GetTypeId();

    RelayNetDevice();

    void Install(Ptr<RadioNetDevice> sidelink, Ptr<UuRadio> uu) override;
    void SwitchOff() override;
    int64_t AssignStreams(int64_t stream) override;
    void TakeShortcuts() override;

    relay::RouteSchedule& GetSchedule();
    station::Route GetDataRoute() const;

    /// Whether that route leads through a relay which the vehicle found by itself.
    bool IsDataRouteDiscovered() const;

    /// Whether its control is better sent along its path than through its cell.
    bool IsWeakForControl() const
    {
        return m_rules->IsWeakForControl(m_terminal->GetCellStrengthDbm());
    }

  private:
    bool FallsBack() const
    {
        return m_rules->FallsBack();
    }

    bool Dispatch(Ptr<Packet> packet, const Request& request) override;
    void PassOn(Ptr<Packet> payload, const StationHeader& header) override;

    /// Whether the order to thin its data lets this packet go. Its period is then stretched.
    bool SurvivesThinning(Packet& packet) const;
    bool Forward(Ptr<Packet> payload, const StationHeader& header) override;

    /// Here and below, the header's route is the way that the packet has come, up to this vehicle.
    bool SendOnward(Ptr<Packet> payload,
                    const StationHeader& behind,
                    std::optional<DropReason> cellFailure = std::nullopt,
                    station::StationId failedNeighbour = station::NOBODY);
    station::Route FindWay(const StationHeader& behind,
                           station::StationId avoided = station::NOBODY) const;

    /// Filtered, and less LoadBias.
    double GetCellWorthDbm() const;
    /// The ordered route, or else its backup, whichever has a sound first hop. With one, it does
    /// not search.
    station::Route GetSoundOrderedRoute() const;
    station::Route IfSound(const station::Route* route) const;
    bool CanReach(station::StationId next) const;
    void GiveUpUnlinked(Ptr<Packet> frame) override;
    bool Rescue(Ptr<const Packet> frame, DropReason reason);

    /// The terminal also gives up the packets that its cell could not bring down to it.
    bool RescueUplink(Ptr<const Packet> frame, DropReason reason);
    StationHeader UpToHere(StationHeader header) const;
    void Broadcast(const StationHeader& header, relay::RelayFinder::StatedDbm statedDbm);
    void ReceiveDiscovery(const Packet& payload, const StationHeader& header) override;
    /// The packets that waited for the finder go on, or are dropped.
    void EndSearch();

    Ptr<RelayEndpoint> m_rules{CreateObject<RelayEndpoint>()};
    relay::RouteSchedule m_schedule;
    relay::RelayFinder m_finder;
    relay::Fallback m_fallback;
    std::vector<std::pair<Ptr<Packet>, StationHeader>> m_held; ///< They wait for the finder
    double m_remoteThresholdDbm{};
    double m_relayGainDb{};
    double m_hopCostDb{};
    double m_loadBiasDb{};
    Time m_solicitInterval;
    double m_brokenShare{};
};

} // namespace ns3

#endif
