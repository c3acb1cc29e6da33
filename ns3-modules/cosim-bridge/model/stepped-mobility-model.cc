#include "stepped-mobility-model.h"

#include "ns3/simulator.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(SteppedMobilityModel);

TypeId
SteppedMobilityModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::SteppedMobilityModel")
                            .SetParent<MobilityModel>()
                            .SetGroupName("CosimBridge")
                            .AddConstructor<SteppedMobilityModel>();
    return tid;
}

void
SteppedMobilityModel::SetStep(const Vector& now,
                              const Vector& next,
                              Time duration,
                              const Vector& velocity)
{
    m_from = now;
    m_to = next;
    m_velocity = velocity;
    m_start = Simulator::Now();
    m_duration = duration;
    NotifyCourseChange();
}

Vector
SteppedMobilityModel::DoGetPosition() const
{
    const double share = (Simulator::Now() - m_start).GetDouble() / m_duration.GetDouble();
    return m_from + (m_to - m_from) * std::min(share, 1.0);
}

void
SteppedMobilityModel::DoSetPosition(const Vector& position)
{
    SetStep(position, position, m_duration, {});
}

Vector
SteppedMobilityModel::DoGetVelocity() const
{
    return m_velocity;
}

} // namespace ns3
