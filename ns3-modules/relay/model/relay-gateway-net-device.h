#ifndef RELAY_GATEWAY_NET_DEVICE_H
#define RELAY_GATEWAY_NET_DEVICE_H

#include "relay-endpoint.h"
#include "route-schedule.h"

#include "ns3/cloud-net-device.h"

namespace ns3
{

/**
 * The cloud's end of the relay layer. Data takes the reverse of the vehicle's scheduled route, or
 * else the direct link. Control takes the direct link, or for a vehicle without coverage the way by
 * which its own control last came.
 */
class RelayGatewayNetDevice : public CloudNetDevice
{
  public:
    static TypeId GetTypeId();

    relay::RouteSchedule& GetSchedule(station::StationId vehicle);

    /// Whether control for it is better sent along its path than through its cell.
    bool IsWeakForControl(station::StationId vehicle) const;

    /// Frees what is kept for a vehicle that will not return.
    void Forget(station::StationId vehicle);

  private:
    struct Vehicle
    {
        relay::RouteSchedule schedule;
        station::Route lastControlRoute;
        station::Route lastRoute;
        Time lastHeardAt;
    };

    station::Route FindUplinkRoute(const Request& request) const override;
    void NoteUplink(const StationHeader& header) override;

    Ptr<RelayEndpoint> m_rules{CreateObject<RelayEndpoint>()};
    std::unordered_map<station::StationId, Vehicle> m_vehicles;
};

} // namespace ns3

#endif
