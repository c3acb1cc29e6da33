#include "uu-helper.h"

#include "ns3/double.h"

namespace ns3
{

UuHelper::UuHelper(Ptr<PropagationLossModel> loss)
{
    m_channel->SetPropagationLossModel(loss);
    m_baseStations.Set("TxPower", DoubleValue(24), "NoiseFigure", DoubleValue(5));
}

Ptr<UuChannel>
UuHelper::GetChannel() const
{
    return m_channel;
}

void
UuHelper::SetBaseStationAttribute(const std::string& name, const AttributeValue& value)
{
    m_baseStations.Set(name, value);
}

void
UuHelper::SetTerminalAttribute(const std::string& name, const AttributeValue& value)
{
    m_terminals.Set(name, value);
}

Ptr<UuBaseStationNetDevice>
UuHelper::InstallBaseStation(Ptr<Node> node) const
{
    const auto device = m_baseStations.Create<UuBaseStationNetDevice>();
    device->Install(node, m_channel);
    m_channel->AddCell(PeekPointer(device));
    return device;
}

Ptr<UuTerminalNetDevice>
UuHelper::InstallTerminal(Ptr<Node> node) const
{
    const auto device = m_terminals.Create<UuTerminalNetDevice>();
    device->Install(node, m_channel);
    return device;
}

} // namespace ns3
