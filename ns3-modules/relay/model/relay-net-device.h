#ifndef RELAY_NET_DEVICE_H
#define RELAY_NET_DEVICE_H

#include "relay-endpoint.h"
#include "relay-fallback.h"
#include "relay-finder.h"
#include "route-schedule.h"

#include "ns3/radio-net-device.h"
#include "ns3/uu-terminal-net-device.h"

#include <optional>

namespace ns3
{

/**
 * A vehicle's one IP interface, over its two radios. It also forwards for others.
 *
 * Data for the cloud takes the scheduled route, or else the direct link. Control takes the direct
 * link, or a neighbour when there is no coverage. A packet for another vehicle, a roadside unit, a
 * base station or everyone, or with a time to live of 1, goes one hop, to the station that IP
 * names. One with a RouteTag takes that route.
 */
class RelayNetDevice : public RelayEndpoint
{
  public:
    static TypeId GetTypeId();

    RelayNetDevice();

    /// Adds the device to the radios' node. All three are off until SwitchOn.
    void Install(Ptr<RadioNetDevice> sidelink, Ptr<UuTerminalNetDevice> terminal);

    void SwitchOn(relay::StationId id);
    void SwitchOff();

    /// @return the number of streams used, the radios' included
    int64_t AssignStreams(int64_t stream);

    void TakeShortcuts() override;

    relay::RouteSchedule& GetSchedule();
    relay::Route GetDataRoute() const;

    /// Whether that route leads through a relay which the vehicle found by itself.
    bool IsDataRouteDiscovered() const;

    /// The base station that serves it, or NOBODY.
    relay::StationId GetCellId() const;

    Ptr<UuTerminalNetDevice> GetTerminal() const;

  private:
    void DoDispose() override;
    bool Dispatch(Ptr<Packet> packet, const Request& request) override;
    void Receive(Ptr<NetDevice> radio,
                 Ptr<const Packet> frame,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 PacketType packetType);
    /// In place of the node, for a radio that hands up a copy of its own.
    bool ReceiveOwnCopy(Ptr<NetDevice> radio,
                        Ptr<const Packet> frame,
                        uint16_t protocol,
                        const Address& from);
    void Unwrap(Ptr<Packet> payload);
    /// Whether the order to thin its data lets this packet go. Its period is then stretched.
    bool SurvivesThinning(Packet& packet) const;
    bool Forward(Ptr<Packet> payload, const RelayHeader& header);

    /// Here and below, the header's route is the way that the packet has come, up to this vehicle.
    bool SendOnward(Ptr<Packet> payload,
                    const RelayHeader& behind,
                    std::optional<DropReason> cellFailure = std::nullopt,
                    relay::StationId failedNeighbour = relay::NOBODY);
    relay::Route FindWay(const RelayHeader& behind, relay::StationId avoided = relay::NOBODY) const;

    /// Filtered, and less LoadBias.
    double GetCellWorthDbm() const;
    /// The ordered route, or else its backup, whichever has a sound first hop.
    relay::Route GetSoundOrderedRoute() const;
    relay::Route IfSound(const relay::Route* route) const;
    /// With both of those sound it need not search.
    bool HasSpareRoute() const;
    bool CanReach(relay::StationId next) const;
    void GiveUpUnlinked(Ptr<Packet> frame) override;
    bool Rescue(Ptr<const Packet> frame, DropReason reason);

    /// The terminal also gives up the packets that its cell could not bring down to it.
    bool RescueUplink(Ptr<const Packet> frame, DropReason reason);
    RelayHeader UpToHere(RelayHeader header) const;
    void Broadcast(const RelayHeader& header, relay::RelayFinder::StatedDbm statedDbm);
    void ReceiveDiscovery(const Packet& payload, const RelayHeader& header);
    /// The packets that waited for the finder go on, or are dropped.
    void EndSearch();

    Ptr<RadioNetDevice> m_sidelink;
    Ptr<UuTerminalNetDevice> m_terminal;
    relay::RouteSchedule m_schedule;
    relay::RelayFinder m_finder;
    relay::Fallback m_fallback;
    std::vector<std::pair<Ptr<Packet>, RelayHeader>> m_held; ///< They wait for the finder
    double m_remoteThresholdDbm{};
    double m_relayGainDb{};
    double m_hopCostDb{};
    double m_loadBiasDb{};
    double m_brokenShare{};
};

} // namespace ns3

#endif
