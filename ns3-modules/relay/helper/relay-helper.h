#ifndef RELAY_HELPER_H
#define RELAY_HELPER_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/relay-gateway-net-device.h"
#include "ns3/relay-net-device.h"
#include "ns3/uu-helper.h"
#include "ns3/v2v-radio.h"

#include <memory>

namespace ns3
{

/// Makes a cloud and two carriers, and equips vehicles and base stations for IPv4 between them.
class RelayHelper
{
  public:
    /// With no V2V radio given, it is NR sidelink.
    explicit RelayHelper(Ptr<PropagationLossModel> loss, Ptr<V2vRadio> v2vRadio = nullptr);

    /// For the vehicles and roadside units that are installed from now on.
    void SetRouting(const Ipv4RoutingHelper& routing);

    V2vRadio& GetSidelink();
    UuHelper& GetUu();
    Ptr<RelayGatewayNetDevice> GetGateway() const;

    /// The node needs a mobility model, here and below.
    Ptr<UuBaseStationNetDevice> InstallBaseStation(Ptr<Node> node) const;

    /// Gives a base station an address of its own, for applications.
    Ptr<RelayHostNetDevice> InstallHost(Ptr<UuBaseStationNetDevice> cell) const;

    /// A V2V radio and a backhaul. Ids count up from FIRST_ROADSIDE_UNIT.
    std::pair<Ptr<RelayHostNetDevice>, Ptr<RadioNetDevice>> InstallRoadsideUnit(Ptr<Node> node);

    /// The vehicle is off until SwitchOn.
    Ptr<RelayNetDevice> InstallVehicle(Ptr<Node> node) const;

    /// Gives a vehicle its addresses. A node can be used again under another id.
    static void SwitchOn(Ptr<RelayNetDevice> device, relay::StationId id);

  private:
    Ptr<RelayHostNetDevice> InstallHostOver(Ptr<PlainNetDevice> radio) const;

    Ptr<V2vRadio> m_sidelink;
    UuHelper m_uu;
    std::shared_ptr<const Ipv4RoutingHelper> m_routing;
    uint32_t m_roadsideUnits{0};
    Ptr<RelayGatewayNetDevice> m_gateway{CreateObject<RelayGatewayNetDevice>()};
};

} // namespace ns3

#endif
