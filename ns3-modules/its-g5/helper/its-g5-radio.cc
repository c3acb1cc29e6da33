#include "its-g5-radio.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(ItsG5Radio);

TypeId
ItsG5Radio::GetTypeId()
{
    static TypeId tid = TypeId("ns3::ItsG5Radio")
                            .SetParent<V2vRadio>()
                            .SetGroupName("ItsG5")
                            .AddConstructor<ItsG5Radio>();
    return tid;
}

Ptr<RadioChannel>
ItsG5Radio::GetChannel() const
{
    return m_channel;
}

void
ItsG5Radio::SetTxPowerDbm(double txPowerDbm)
{
    m_txPowerDbm = txPowerDbm;
}

Ptr<RadioNetDevice>
ItsG5Radio::Install(Ptr<Node> node)
{
    const auto device = CreateObject<ItsG5NetDevice>();
    device->Install(node, m_channel, m_txPowerDbm);
    return device;
}

double
ItsG5Radio::GetSensitivityDbm() const
{
    return CreateObject<ItsG5NetDevice>()->GetSensitivityDbm();
}

Time
ItsG5Radio::GetFrameDuration() const
{
    return CreateObject<ItsG5NetDevice>()->GetAirTime(300);
}

} // namespace ns3
