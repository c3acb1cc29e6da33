#ifndef LTE_V2X_RADIO_H
#define LTE_V2X_RADIO_H

#include "ns3/lte-v2x-net-device.h"
#include "ns3/v2v-radio.h"

namespace ns3
{

/// LTE-V2X mode 4 as the radio between vehicles.
class LteV2xRadio : public V2vRadio
{
  public:
    static TypeId GetTypeId();

    Ptr<RadioChannel> GetChannel() const override;
    void SetTxPowerDbm(double txPowerDbm) override;
    Ptr<RadioNetDevice> Install(Ptr<Node> node) override;
    double GetSensitivityDbm() const override;
    Time GetFrameDuration() const override;

  private:
    Ptr<LteV2xChannel> m_channel{CreateObject<LteV2xChannel>()};
    double m_txPowerDbm{23};
};

} // namespace ns3

#endif
