#ifndef CONTROL_PLANE_H
#define CONTROL_PLANE_H

#include "ns3/relay-gateway-net-device.h"
#include "ns3/relay-net-device.h"

#include <map>

namespace ns3
{
namespace bridge
{

/// A report as the controller gets it: plain numbers, so that a list of them is one array.
struct ReportRow
{
    int64_t timeNs;
    double xM;
    double yM;
    double antennaHeightM;
    double velocityXMps;
    double velocityYMps;
    int64_t vehicle;
    int64_t baseStation; ///< The one that received it, from 0
};

/// A link that passed its check.
struct LinkReportRow
{
    int64_t deadlineNs;
    double strengthDbm;
    double connectivity;
    relay::StationId sender;
    relay::StationId receiver; ///< CLOUD for any base station
};

/// One strength of a vehicle's survey.
struct MeasurementRow
{
    int64_t timeNs;
    double strengthDbm;
    int64_t vehicle;
    int64_t neighbour;   ///< -1 for a cell
    int64_t baseStation; ///< From 0; -1 for a neighbour
    int32_t samples;
    int32_t isServing;
};

/// When, in each cycle, a vehicle broadcasts link check messages and then sends its survey.
struct SurveyTimes
{
    Time firstAt;
    std::vector<Time> checkLeads; ///< Before the survey
};

/// Routes to be checked, each under the controller's id for it.
struct CheckRound
{
    std::vector<std::pair<uint16_t, relay::Route>> paths;
    std::map<relay::StationId, Time> dues; ///< By sender; empty for as soon as its order arrives
    Time deadline;
    Time switchover;
};

/// A route for the data of its first vehicle, from a switchover on.
struct Activation
{
    Time switchover;
    relay::Route route;
    relay::Route backup{}; ///< For when its first hop fails; may be empty
    uint8_t keepOneIn{1};  ///< Of so many periodic packets it is to send one
};

} // namespace bridge

/// The protocol that carries a controller's contract: reports up to the cloud, and orders down.
class ControlPlane : public Object
{
  public:
    static TypeId GetTypeId();

    virtual void InstallCloud(Ptr<RelayGatewayNetDevice> gateway) = 0;

    /// Once for each node, which may serve one vehicle after another.
    virtual void InstallVehicle(Ptr<RelayNetDevice> device) = 0;

    /// Once a cycle from then on.
    virtual void StartReports(Ptr<RelayNetDevice> device, Time firstAt) = 0;

    /// The same for surveys, which a protocol need not have.
    virtual void StartSurveys(Ptr<RelayNetDevice> device, const bridge::SurveyTimes& times);

    /// Its vehicle leaves.
    virtual void Reset(Ptr<RelayNetDevice> device) = 0;

    virtual void OrderChecks(const bridge::CheckRound& round) = 0;
    virtual void OrderPaths(const std::vector<bridge::Activation>& activations) = 0;

    /// What has reached the cloud since the last call.
    virtual std::vector<bridge::ReportRow> TakeReports() = 0;
    virtual std::vector<bridge::LinkReportRow> TakeLinkReports() = 0;
    virtual std::vector<bridge::MeasurementRow> TakeMeasurements();
};

} // namespace ns3

#endif
