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
    double energyDetectionDbm;
    /// Is given each frame that the PHY starts, in place of a channel of ns-3's.
    std::function<void(const Ptr<const WifiPpdu>&)> transmit;
    /// Is asked, by its uid, at the end of each frame that the PHY has locked on to.
    std::function<bool(uint64_t)> decodes;
};

/// Aborts on a rate that a channel of 10 MHz does not have.
WifiTxVector GetTxVector(double dataRateMbps);

/// Adds ns-3's own PHY and MAC to the node, as 802.11p outside any BSS.
Ptr<WifiNetDevice> InstallStack(Ptr<Node> node, const StackSettings& settings);

} // namespace ns3::itsg5

#endif
