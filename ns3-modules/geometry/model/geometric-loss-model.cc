#include "geometric-loss-model.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(GeometricLossModel);
NS_OBJECT_ENSURE_REGISTERED(LocalMeanLossModel);

TypeId
GeometricLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::GeometricLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("Geometry");
    return tid;
}

GeometricLossModel::Link
GeometricLossModel::GetChainedLink(const Ptr<PropagationLossModel>& model,
                                   CityGeometry& environment,
                                   const Ptr<MobilityModel>& a,
                                   const Ptr<MobilityModel>& b)
{
    if (const auto* geometric = dynamic_cast<const GeometricLossModel*>(PeekPointer(model)))
    {
        Link link = geometric->GetLink(a, b);
        if (const auto next = model->GetNext())
        {
            const double extraDb = -next->CalcRxPower(0, a, b);
            link.meanLossDb += extraDb;
            link.lossDb += extraDb;
        }
        return link;
    }
    const auto [first, second] = environment.LocateInOrder(a, b);
    return {environment.Classify(first, second).linkClass, NAN, NAN, -model->CalcRxPower(0, a, b)};
}

void
GeometricLossModel::DoDispose()
{
    m_environment = nullptr;
    PropagationLossModel::DoDispose();
}

void
GeometricLossModel::SetEnvironment(Ptr<CityGeometry> environment)
{
    m_environment = environment;
}

Ptr<CityGeometry>
GeometricLossModel::GetEnvironment() const
{
    return m_environment;
}

GeometricLossModel::Link
GeometricLossModel::GetLinkAround(double meanLossDb,
                                  Ptr<MobilityModel> a,
                                  Ptr<MobilityModel> b) const
{
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    return {m_environment->Classify(first, second).linkClass, meanLossDb, 0, meanLossDb};
}

geometry::Reach
GeometricLossModel::GetReach(const Ptr<MobilityModel>&, double) const
{
    return {};
}

bool
GeometricLossModel::HasFastFading() const
{
    return false;
}

double
GeometricLossModel::GetFastFadingDb(Ptr<MobilityModel>, Ptr<MobilityModel>) const
{
    return 0;
}

TypeId
LocalMeanLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::LocalMeanLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("Geometry");
    return tid;
}

LocalMeanLossModel::LocalMeanLossModel(Ptr<GeometricLossModel> model)
    : m_model(model)
{
}

void
LocalMeanLossModel::DoDispose()
{
    m_model = nullptr;
    PropagationLossModel::DoDispose();
}

double
LocalMeanLossModel::DoCalcRxPower(double txPowerDbm,
                                  Ptr<MobilityModel> a,
                                  Ptr<MobilityModel> b) const
{
    const double rxPowerDbm = txPowerDbm - m_model->GetLink(a, b).lossDb;
    const auto next = m_model->GetNext();
    return next ? next->CalcRxPower(rxPowerDbm, a, b) : rxPowerDbm;
}

int64_t
LocalMeanLossModel::DoAssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3
