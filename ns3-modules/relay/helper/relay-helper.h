#ifndef RELAY_HELPER_H
#define RELAY_HELPER_H

#include "ns3/relay-gateway-net-device.h"
#include "ns3/relay-net-device.h"
#include "ns3/station-helper.h"

namespace ns3
{

/// A StationHelper whose vehicles and cloud have the relay layer.
class RelayHelper : public StationHelper
{
  public:
    RelayHelper(Ptr<PropagationLossModel> loss, Ptr<V2vRadio> v2vRadio, Ptr<UuRadio> uuRadio)
        : StationHelper(loss,
                        v2vRadio,
                        uuRadio,
                        RelayNetDevice::GetTypeId().GetName(),
                        RelayGatewayNetDevice::GetTypeId().GetName())
    {
    }

    Ptr<RelayGatewayNetDevice> GetGateway() const
    {
        return StaticCast<RelayGatewayNetDevice>(GetCloud());
    }

    // NOLINTNEXTLINE(bugprone-derived-method-shadowing-base-method): it narrows the type
    Ptr<RelayNetDevice> InstallVehicle(Ptr<Node> node) const
    {
        return StaticCast<RelayNetDevice>(StationHelper::InstallVehicle(node));
    }
};

} // namespace ns3

#endif
