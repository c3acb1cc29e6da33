#include "lte-v2x-radio.h"

#include "ns3/double.h"
#include "ns3/object-factory.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(LteV2xRadio);

TypeId
LteV2xRadio::GetTypeId()
{
    static TypeId tid = TypeId("ns3::LteV2xRadio")
                            .SetParent<V2vRadio>()
                            .SetGroupName("LteV2x")
                            .AddConstructor<LteV2xRadio>();
    return tid;
}

Ptr<RadioChannel>
LteV2xRadio::GetChannel() const
{
    return m_channel;
}

void
LteV2xRadio::SetTxPowerDbm(double txPowerDbm)
{
    m_txPowerDbm = txPowerDbm;
}

Ptr<RadioNetDevice>
LteV2xRadio::Install(Ptr<Node> node)
{
    const auto device =
        CreateObjectWithAttributes<LteV2xNetDevice>("TxPower", DoubleValue(m_txPowerDbm));
    device->Install(node, m_channel);
    return device;
}

double
LteV2xRadio::GetSensitivityDbm() const
{
    DoubleValue noiseFigureDb;
    CreateObject<LteV2xNetDevice>()->GetAttribute("NoiseFigure", noiseFigureDb);
    return m_channel->GetSensitivityDbm(noiseFigureDb.Get());
}

Time
LteV2xRadio::GetFrameDuration() const
{
    return m_channel->GetNumerology().GetDecisionTime();
}

} // namespace ns3
