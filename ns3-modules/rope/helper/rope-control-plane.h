#ifndef ROPE_CONTROL_PLANE_H
#define ROPE_CONTROL_PLANE_H

#include "ns3/control-plane.h"
#include "ns3/rope-cloud.h"

namespace ns3
{

/// Carries a controller's contract with ROPE's messages: an agent in each vehicle, and the cloud.
class RopeControlPlane : public ControlPlane
{
  public:
    static TypeId GetTypeId();

    void InstallCloud(Ptr<RelayGatewayNetDevice> gateway) override;
    void InstallVehicle(Ptr<RelayNetDevice> device) override;
    void StartReports(Ptr<RelayNetDevice> device, Time firstAt) override;
    void StartSurveys(Ptr<RelayNetDevice> device, const bridge::SurveyTimes& times) override;
    void Reset(Ptr<RelayNetDevice> device) override;
    void OrderChecks(const bridge::CheckRound& round) override;
    void OrderPaths(const std::vector<bridge::Activation>& activations) override;
    std::vector<bridge::ReportRow> TakeReports() override;
    std::vector<bridge::LinkReportRow> TakeLinkReports() override;
    std::vector<bridge::MeasurementRow> TakeMeasurements() override;

  private:
    Ptr<RopeCloud> m_cloud{CreateObject<RopeCloud>()};
};

} // namespace ns3

#endif
