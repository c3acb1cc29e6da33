#include "rope-control-plane.h"

#include "ns3/rope-agent.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(RopeControlPlane);

TypeId
RopeControlPlane::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RopeControlPlane")
                            .SetParent<ControlPlane>()
                            .SetGroupName("Rope")
                            .AddConstructor<RopeControlPlane>();
    return tid;
}

void
RopeControlPlane::InstallCloud(Ptr<RelayGatewayNetDevice> gateway)
{
    m_cloud->Install(gateway);
}

void
RopeControlPlane::InstallVehicle(Ptr<RelayNetDevice> device)
{
    CreateObject<RopeAgent>()->Install(device);
}

void
RopeControlPlane::StartReports(Ptr<RelayNetDevice> device, Time firstAt)
{
    device->GetNode()->GetObject<RopeAgent>()->StartReports(firstAt);
}

void
RopeControlPlane::StartSurveys(Ptr<RelayNetDevice> device, const bridge::SurveyTimes& times)
{
    device->GetNode()->GetObject<RopeAgent>()->StartSurveys(times);
}

void
RopeControlPlane::Reset(Ptr<RelayNetDevice> device)
{
    device->GetNode()->GetObject<RopeAgent>()->Reset();
}

void
RopeControlPlane::OrderChecks(const bridge::CheckRound& round)
{
    for (const auto& [pathId, route] : round.paths)
    {
        m_cloud->AddCheck(pathId, route);
    }
    if (round.dues.empty())
    {
        m_cloud->OrderChecks(round.deadline, round.switchover);
    }
    else
    {
        m_cloud->ScheduleChecks(round.dues, round.deadline, round.switchover);
    }
}

void
RopeControlPlane::OrderPaths(const std::vector<bridge::Activation>& activations)
{
    std::vector<rope::PathOrder> orders;
    orders.reserve(activations.size());
    for (const auto& [switchover, route, backup, keepOneIn] : activations)
    {
        orders.push_back({switchover, route, backup, keepOneIn});
    }
    m_cloud->OrderPaths(orders);
}

std::vector<bridge::ReportRow>
RopeControlPlane::TakeReports()
{
    return m_cloud->TakeReports();
}

std::vector<bridge::LinkReportRow>
RopeControlPlane::TakeLinkReports()
{
    return m_cloud->TakeLinkReports();
}

std::vector<bridge::MeasurementRow>
RopeControlPlane::TakeMeasurements()
{
    return m_cloud->TakeMeasurements();
}

} // namespace ns3
