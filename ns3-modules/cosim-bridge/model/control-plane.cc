#include "control-plane.h"

#include "ns3/abort.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(ControlPlane);

TypeId
ControlPlane::GetTypeId()
{
    static TypeId tid = TypeId("ns3::ControlPlane").SetParent<Object>().SetGroupName("CosimBridge");
    return tid;
}

void
ControlPlane::StartSurveys(Ptr<RelayNetDevice>, const bridge::SurveyTimes&)
{
    NS_ABORT_MSG(GetInstanceTypeId().GetName()
                 << " has no surveys: take survey_lead_ns out of the controller");
}

std::vector<bridge::MeasurementRow>
ControlPlane::TakeMeasurements()
{
    return {};
}

} // namespace ns3
