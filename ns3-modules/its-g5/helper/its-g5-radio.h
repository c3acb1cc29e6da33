#ifndef ITS_G5_RADIO_H
#define ITS_G5_RADIO_H

#include "ns3/its-g5-channel.h"
#include "ns3/v2v-radio.h"

namespace ns3
{

/// IEEE 802.11p as the radio between vehicles.
class ItsG5Radio : public V2vRadio
{
  public:
    static TypeId GetTypeId();

    Ptr<RadioChannel> GetChannel() const override;
    void SetTxPowerDbm(double txPowerDbm) override;
    Ptr<RadioNetDevice> Install(Ptr<Node> node) override;
    double GetSensitivityDbm() const override;

    /// That of 300 bytes. The tables take it for every frame's.
    Time GetFrameDuration() const override;

  private:
    Ptr<ItsG5Channel> m_channel{CreateObject<ItsG5Channel>()};
    double m_txPowerDbm{23};
};

} // namespace ns3

#endif
