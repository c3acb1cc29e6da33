#ifndef RELAY_HOST_NET_DEVICE_H
#define RELAY_HOST_NET_DEVICE_H

#include "relay-endpoint.h"

namespace ns3
{

class RelayGatewayNetDevice;

/// The IP interface of a base station that runs applications. The gateway carries its packets.
class RelayHostNetDevice : public RelayEndpoint
{
  public:
    static TypeId GetTypeId();

    void Install(Ptr<PlainNetDevice> cell, RelayGatewayNetDevice* gateway);
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

    /// For a frame whose route ends here.
    void Receive(Ptr<Packet> frame);

  private:
    void DoDispose() override;

    Ptr<PlainNetDevice> m_cell;
    RelayGatewayNetDevice* m_gateway{nullptr};
};

} // namespace ns3

#endif
