#ifndef SIDELINK_HELPER_H
#define SIDELINK_HELPER_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/sidelink-net-device.h"

namespace ns3
{

/// Makes one sidelink carrier and puts radios on it. Each node needs a mobility model.
class SidelinkHelper
{
  public:
    explicit SidelinkHelper(Ptr<PropagationLossModel> loss);

    Ptr<SidelinkChannel> GetChannel() const;
    void SetDeviceAttribute(const std::string& name, const AttributeValue& value);

    Ptr<SidelinkNetDevice> Install(Ptr<Node> node) const;
    NetDeviceContainer Install(const NodeContainer& nodes) const;

  private:
    Ptr<SidelinkChannel> m_channel{CreateObject<SidelinkChannel>()};
    ObjectFactory m_devices{"ns3::SidelinkNetDevice"};
};

} // namespace ns3

#endif
