#include "tdd-uu-radio.h"

#include "ns3/double.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(TddUuRadio);

TypeId
TddUuRadio::GetTypeId()
{
    static TypeId tid = TypeId("ns3::TddUuRadio")
                            .SetParent<UuRadio>()
                            .SetGroupName("Uu")
                            .AddConstructor<TddUuRadio>();
    return tid;
}

Ptr<RadioChannel>
TddUuRadio::GetChannel() const
{
    return m_helper.GetChannel();
}

void
TddUuRadio::SetTxPowersDbm(double terminalDbm, double baseStationDbm)
{
    m_helper.SetTerminalAttribute("TxPower", DoubleValue(terminalDbm));
    m_helper.SetBaseStationAttribute("TxPower", DoubleValue(baseStationDbm));
}

Ptr<RadioNetDevice>
TddUuRadio::InstallTerminal(Ptr<Node> node)
{
    return m_helper.InstallTerminal(node);
}

Ptr<RadioNetDevice>
TddUuRadio::InstallBaseStation(Ptr<Node> node)
{
    return m_helper.InstallBaseStation(node);
}

const UuTerminal*
TddUuRadio::FindTerminal(Mac48Address address) const
{
    return dynamic_cast<UuTerminalNetDevice*>(m_helper.GetChannel()->Find(address));
}

Time
TddUuRadio::GetUplinkBusyTime(Ptr<RadioNetDevice> cell) const
{
    return DynamicCast<UuBaseStationNetDevice>(cell)->GetUplinkBusyTime();
}

double
TddUuRadio::GetUplinkLoad(RadioNetDevice& cell) const
{
    return dynamic_cast<UuBaseStationNetDevice&>(cell).GetUplinkLoad();
}

double
TddUuRadio::GetSensitivityDbm() const
{
    const auto readDefault = [](const char* name) {
        TypeId::AttributeInformation info;
        UuTerminalNetDevice::GetTypeId().LookupAttributeByName(name, &info);
        return std::stod(info.initialValue->SerializeToString(info.checker));
    };
    const double widthHz = radio::NR_30_KHZ.prbHz * m_helper.GetChannel()->GetPrbs();
    return radio::THERMAL_NOISE_DBM_PER_HZ + radio::ToDb(widthHz) + readDefault("NoiseFigure") +
           readDefault("AttachSnr");
}

Time
TddUuRadio::GetFrameDuration() const
{
    return radio::NR_30_KHZ.GetDecisionTime();
}

} // namespace ns3
