#ifndef SIDELINK_RADIO_H
#define SIDELINK_RADIO_H

#include "sidelink-helper.h"

#include "ns3/v2v-radio.h"

namespace ns3
{

/// NR sidelink (PC5) as the radio between vehicles.
class SidelinkRadio : public V2vRadio
{
  public:
    static TypeId GetTypeId();

    Ptr<RadioChannel> GetChannel() const override;
    void SetTxPowerDbm(double txPowerDbm) override;
    Ptr<RadioNetDevice> Install(Ptr<Node> node) override;
    double GetSensitivityDbm() const override;
    Time GetFrameDuration() const override;

  private:
    SidelinkHelper m_helper{nullptr};
};

} // namespace ns3

#endif
