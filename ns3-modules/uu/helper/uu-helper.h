#ifndef UU_HELPER_H
#define UU_HELPER_H

#include "ns3/object-factory.h"
#include "ns3/uu-base-station-net-device.h"

namespace ns3
{

/// Makes one Uu carrier and puts radios on it. Each node needs a mobility model.
class UuHelper
{
  public:
    /// Base stations start as the micro cells of TR 37.885: 24 dBm, with a 5 dB noise figure.
    explicit UuHelper(Ptr<PropagationLossModel> loss);

    Ptr<UuChannel> GetChannel() const;
    void SetBaseStationAttribute(const std::string& name, const AttributeValue& value);
    void SetTerminalAttribute(const std::string& name, const AttributeValue& value);

    Ptr<UuBaseStationNetDevice> InstallBaseStation(Ptr<Node> node) const;
    Ptr<UuTerminalNetDevice> InstallTerminal(Ptr<Node> node) const;

  private:
    Ptr<UuChannel> m_channel{CreateObject<UuChannel>()};
    ObjectFactory m_baseStations{"ns3::UuBaseStationNetDevice"};
    ObjectFactory m_terminals{"ns3::UuTerminalNetDevice"};
};

} // namespace ns3

#endif
