#include "sidelink-radio.h"

#include "ns3/double.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(SidelinkRadio);

TypeId
SidelinkRadio::GetTypeId()
{
    static TypeId tid = TypeId("ns3::SidelinkRadio")
                            .SetParent<V2vRadio>()
                            .SetGroupName("Sidelink")
                            .AddConstructor<SidelinkRadio>();
    return tid;
}

Ptr<RadioChannel>
SidelinkRadio::GetChannel() const
{
    return m_helper.GetChannel();
}

void
SidelinkRadio::SetTxPowerDbm(double txPowerDbm)
{
    m_helper.SetDeviceAttribute("TxPower", DoubleValue(txPowerDbm));
}

Ptr<RadioNetDevice>
SidelinkRadio::Install(Ptr<Node> node)
{
    return m_helper.Install(node);
}

double
SidelinkRadio::GetSensitivityDbm() const
{
    // That of the control message, on one subchannel.
    TypeId::AttributeInformation noiseFigure;
    SlotNetDevice::GetTypeId().LookupAttributeByName("NoiseFigure", &noiseFigure);
    DoubleValue controlSinrDb;
    m_helper.GetChannel()->GetAttribute("ControlSinr", controlSinrDb);
    const double widthHz = radio::NR_30_KHZ.prbHz * m_helper.GetChannel()->GetSubchannelPrbs();
    return radio::THERMAL_NOISE_DBM_PER_HZ + radio::ToDb(widthHz) + controlSinrDb.Get() +
           std::stod(noiseFigure.initialValue->SerializeToString(noiseFigure.checker));
}

Time
SidelinkRadio::GetFrameDuration() const
{
    return radio::NR_30_KHZ.GetDecisionTime();
}

} // namespace ns3
