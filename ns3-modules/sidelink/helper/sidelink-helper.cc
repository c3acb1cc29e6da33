#include "sidelink-helper.h"

namespace ns3
{

SidelinkHelper::SidelinkHelper(Ptr<PropagationLossModel> loss)
{
    m_channel->SetPropagationLossModel(loss);
}

Ptr<SidelinkChannel>
SidelinkHelper::GetChannel() const
{
    return m_channel;
}

void
SidelinkHelper::SetDeviceAttribute(const std::string& name, const AttributeValue& value)
{
    m_devices.Set(name, value);
}

Ptr<SidelinkNetDevice>
SidelinkHelper::Install(Ptr<Node> node) const
{
    const auto device = m_devices.Create<SidelinkNetDevice>();
    device->Install(node, m_channel);
    return device;
}

NetDeviceContainer
SidelinkHelper::Install(const NodeContainer& nodes) const
{
    NetDeviceContainer devices;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        devices.Add(Install(*node));
    }
    return devices;
}

} // namespace ns3
