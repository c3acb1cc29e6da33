#ifndef TDD_UU_RADIO_H
#define TDD_UU_RADIO_H

#include "uu-helper.h"

#include "ns3/uu-radio.h"

namespace ns3
{

/// NR's TDD carrier as the radio to the base stations.
class TddUuRadio : public UuRadio
{
  public:
    static TypeId GetTypeId();

    Ptr<RadioChannel> GetChannel() const override;
    void SetTxPowersDbm(double terminalDbm, double baseStationDbm) override;
    Ptr<RadioNetDevice> InstallTerminal(Ptr<Node> node) override;
    Ptr<RadioNetDevice> InstallBaseStation(Ptr<Node> node) override;
    const UuTerminal* FindTerminal(Mac48Address address) const override;
    Time GetUplinkBusyTime(Ptr<RadioNetDevice> cell) const override;
    double GetUplinkLoad(RadioNetDevice& cell) const override;
    double GetSensitivityDbm() const override;
    Time GetFrameDuration() const override;

  private:
    UuHelper m_helper{nullptr};
};

} // namespace ns3

#endif
