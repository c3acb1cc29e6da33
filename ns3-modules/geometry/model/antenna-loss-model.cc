#include "antenna-loss-model.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(AntennaLossModel);

TypeId
AntennaLossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::AntennaLossModel").SetParent<PropagationLossModel>().SetGroupName("Geometry");
    return tid;
}

AntennaLossModel::AntennaLossModel(Ptr<CityGeometry> environment)
    : m_environment(environment)
{
}

void
AntennaLossModel::DoDispose()
{
    m_environment = nullptr;
    PropagationLossModel::DoDispose();
}

double
AntennaLossModel::DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    return txPowerDbm + first.GetGainDbi(second.position) + second.GetGainDbi(first.position);
}

int64_t
AntennaLossModel::DoAssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3
