#ifndef V2V_RADIO_H
#define V2V_RADIO_H

#include "radio-channel.h"

namespace ns3
{

/// A technology for the links between vehicles. A scenario's network.v2v_radio chooses one.
class V2vRadio : public Object
{
  public:
    static TypeId GetTypeId();

    /// The one carrier. It is given its loss model before any radio is installed.
    virtual Ptr<RadioChannel> GetChannel() const = 0;

    /// For the radios that are installed from now on.
    virtual void SetTxPowerDbm(double txPowerDbm) = 0;

    /// Puts a radio on the node and on the carrier.
    virtual Ptr<RadioNetDevice> Install(Ptr<Node> node) = 0;

    /// The weakest signal that a receiver notices, for the caution on a loss model's range.
    virtual double GetSensitivityDbm() const = 0;

    /// From the start of a frame to its decoding, for the latency of a broadcast.
    virtual Time GetFrameDuration() const = 0;
};

} // namespace ns3

#endif
