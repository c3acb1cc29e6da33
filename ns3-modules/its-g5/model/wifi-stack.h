#ifndef WIFI_STACK_H
#define WIFI_STACK_H

#include "ns3/node.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-tx-vector.h"

namespace ns3::itsg5
{

struct StackSettings
{
    double dataRateMbps;
    double txPowerDbm;
    double noiseFigureDb;
    double sensitivityDbm;
    bool decodesAll; ///< Its PHY loses no frame that it has locked on to, so that the caller can
};

/// Aborts on a rate that a channel of 10 MHz does not have.
WifiTxVector GetTxVector(double dataRateMbps);

/**
 * Adds ns-3's own PHY and MAC to the node, as 802.11p outside any BSS.
 * @param transmit is given each frame that the PHY starts, in place of a channel of ns-3's
 */
Ptr<WifiNetDevice> InstallStack(Ptr<Node> node,
                                const StackSettings& settings,
                                const std::function<void(const Ptr<const WifiPpdu>&)>& transmit);

} // namespace ns3::itsg5

#endif
