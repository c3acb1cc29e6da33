#ifndef RELAY_GATEWAY_NET_DEVICE_H
#define RELAY_GATEWAY_NET_DEVICE_H

#include "relay-endpoint.h"
#include "relay-host-net-device.h"
#include "route-schedule.h"

#include "ns3/uu-base-station-net-device.h"

#include <unordered_map>

namespace ns3
{

/**
 * The cloud's IP interface, with the core network and a lossless backhaul to each base station.
 *
 * Data takes the reverse of the vehicle's scheduled route, or else the direct link. Control takes
 * the direct link, or for a vehicle without coverage the way by which its own control last came.
 * A packet with a RouteTag takes that route.
 */
class RelayGatewayNetDevice : public RelayEndpoint
{
  public:
    static TypeId GetTypeId();

    void Install(Ptr<Node> node, Ptr<UuChannel> carrier);

    /// Connects a base station, and gives it the next id from FIRST_BASE_STATION on.
    void AddBaseStation(Ptr<UuBaseStationNetDevice> cell);

    void AddHost(Ptr<RelayHostNetDevice> host);

    /// Takes a frame over the backhaul, from the cloud or a base station to any station.
    void Carry(Ptr<Packet> frame, relay::StationId from, relay::StationId to);

    relay::RouteSchedule& GetSchedule(relay::StationId vehicle);

    /// As the vehicle last measured it, which its base station knows; minus infinity without one.
    double GetCellStrengthDbm(relay::StationId vehicle) const;

    /// Frees what is kept for a vehicle that will not return.
    void Forget(relay::StationId vehicle);

    Time GetBackhaulDelay() const;

  private:
    struct Vehicle
    {
        relay::RouteSchedule schedule;
        relay::Route lastControlRoute;
        relay::Route lastRoute;
        Time lastHeardAt;
    };

    void DoDispose() override;
    bool Dispatch(Ptr<Packet> packet, const Request& request) override;
    const UuTerminalNetDevice* FindTerminal(relay::StationId vehicle) const;
    UuBaseStationNetDevice* FindCell(relay::StationId vehicle) const;
    relay::Route FindUplinkRoute(const Request& request) const;
    void SendFromCell(Ptr<Packet> frame, relay::StationId vehicle);
    void ReceiveAtCell(Ptr<NetDevice> cell,
                       Ptr<const Packet> frame,
                       uint16_t protocol,
                       const Address& from,
                       const Address& to,
                       PacketType packetType);
    void Receive(Ptr<Packet> frame);

    Ptr<UuChannel> m_carrier;
    uint32_t m_baseStations{0};
    std::unordered_map<relay::StationId, Ptr<RelayHostNetDevice>> m_hosts;
    std::unordered_map<relay::StationId, Vehicle> m_vehicles;
    Time m_backhaulDelay;
};

} // namespace ns3

#endif
