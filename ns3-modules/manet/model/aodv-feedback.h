#ifndef AODV_FEEDBACK_H
#define AODV_FEEDBACK_H

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/station-net-device.h"

namespace ns3::manet
{

/**
 * If the protocol is AODV, tells it of each neighbour that leaves data unanswered. By itself it
 * learns that only from a WifiNetDevice, and would otherwise wait for two hellos to go missing.
 * Lost replies of its own are left out: each would set off a flood, in which more are lost.
 */
void TellAodvOfBrokenLinks(Ptr<Ipv4RoutingProtocol> protocol, Ptr<StationNetDevice> device);

} // namespace ns3::manet

#endif
