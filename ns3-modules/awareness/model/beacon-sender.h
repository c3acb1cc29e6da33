#ifndef BEACON_SENDER_H
#define BEACON_SENDER_H

#include "cam-rules.h"

#include "ns3/radio-net-device.h"
#include "ns3/socket.h"

namespace ns3::awareness
{

struct BeaconSettings
{
    double rateHz{0}; ///< 0 for none. With the CAM rules, how often they are checked
    bool followsCamRules{false};
    uint32_t packetBytes{0}; ///< As handed to the radio, headers included; 0 for the rules' sizes
};

/// One station's beacons, for as long as it lives.
class BeaconSender
{
  public:
    /// The socket that a node's beacons are sent from. It receives nothing.
    static Ptr<Socket> Open(Ptr<Node> node);

    /// @param phase from 0 to 1: where in its longest interval the first falls
    BeaconSender(Ptr<Socket> socket,
                 Ptr<RadioNetDevice> radio,
                 const BeaconSettings& settings,
                 double phase);
    ~BeaconSender();
    BeaconSender(const BeaconSender&) = delete;
    BeaconSender& operator=(const BeaconSender&) = delete;

  private:
    void Wake();
    void Send(uint32_t bytes, Time period);

    Ptr<Socket> m_socket;
    Ptr<RadioNetDevice> m_radio;
    BeaconSettings m_settings;
    Time m_period;
    CamRules m_rules;
    EventId m_next;
};

} // namespace ns3::awareness

#endif
