#include "sampled-loss-model.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(SampledLossModel);

TypeId
SampledLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::SampledLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("CosimBridge");
    return tid;
}

SampledLossModel::SampledLossModel(Ptr<PropagationLossModel> model,
                                   Ptr<CityGeometry> environment,
                                   double referenceDbm,
                                   bool isExtra)
    : m_model(model),
      m_environment(environment),
      m_referenceDbm(referenceDbm),
      m_leastLossDb(isExtra ? -INFINITY : 0)
{
}

void
SampledLossModel::DoDispose()
{
    m_model = nullptr;
    m_environment = nullptr;
    PropagationLossModel::DoDispose();
}

void
SampledLossModel::Sample() const
{
    const std::vector<Ptr<MobilityModel>>& stations = m_environment->GetStations();
    if (m_revision == m_environment->GetRevision())
    {
        return;
    }
    m_revision = m_environment->GetRevision();
    m_places.clear();
    m_lossesDb.clear();
    for (size_t row = 0; row < stations.size(); ++row)
    {
        m_places[PeekPointer(stations[row])] = row;
        for (size_t column = 0; column < row; ++column)
        {
            const double rxDbm =
                m_model->CalcRxPower(m_referenceDbm, stations[column], stations[row]);
            // At no distance a formula can give a gain, or no number.
            const double lossDb = m_referenceDbm - rxDbm;
            m_lossesDb.push_back(lossDb > -INFINITY ? std::max(m_leastLossDb, lossDb) : 0);
        }
    }
}

double
SampledLossModel::DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    Sample();
    const auto [column, row] =
        std::minmax(m_places.at(PeekPointer(a)), m_places.at(PeekPointer(b)));
    return row == column ? txPowerDbm : txPowerDbm - m_lossesDb[row * (row - 1) / 2 + column];
}

int64_t
SampledLossModel::DoAssignStreams(int64_t stream)
{
    return m_model->AssignStreams(stream);
}

} // namespace ns3
