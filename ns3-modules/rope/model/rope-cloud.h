#ifndef ROPE_CLOUD_H
#define ROPE_CLOUD_H

#include "rope-endpoint.h"
#include "rope-order-sender.h"
#include "rope-rows.h"

#include <span>

namespace ns3
{
/**
 * The cloud's end of the agents. It sends the controller's orders, and keeps what arrives until the
 * controller takes it. It also judges link checks on behalf of the base stations that received
 * them.
 */
class RopeCloud : public RopeEndpoint
{
  public:
    static TypeId GetTypeId();

    void Install(Ptr<RelayGatewayNetDevice> gateway);

    /// Adds a route, from its vehicle to CLOUD, to the next round of checks.
    void AddCheck(rope::PathId path, const station::Route& route);

    /// Sends each vehicle one order for all of the added routes that it lies on.
    void OrderChecks(Time deadline, Time switchover);

    /// The same ahead of time, and acknowledged. `dues` has the time of each vehicle's messages.
    void ScheduleChecks(const std::map<station::StationId, Time>& dues,
                        Time deadline,
                        Time switchover);

    /// Tells the vehicle, and switches the cloud's own end whether or not the order arrives.
    void OrderPath(const station::Route& route, Time switchover);

    /// The same for many, whose orders are spread in time.
    void OrderPaths(const std::vector<rope::PathOrder>& orders);

    /// Sent once to each, and not acknowledged.
    void OrderBroadcastChecks(std::span<const station::StationId> vehicles,
                              const rope::BroadcastCheckOrder& order);

    std::vector<rope::ReportRow> TakeReports();
    std::vector<rope::LinkReportRow> TakeLinkReports();
    std::vector<rope::MeasurementRow> TakeMeasurements();

  private:
    /// That of one vehicle in the next round.
    struct Part
    {
        std::vector<rope::Duty> duties;
        station::Route onward; ///< The shortest of its paths, from it on
    };

    void DoDispose() override;
    void Handle(const rope::Message& message,
                station::StationId from,
                const ReceptionTag& reception) override;
    void Keep(const rope::Motion& motion, station::StationId from, const ReceptionTag& reception);
    void Keep(const rope::Survey& survey, station::StationId from);
    void Keep(const rope::LinkReport& report, station::StationId receiver);

    Ptr<RelayGatewayNetDevice> m_gateway;
    Ptr<RopeOrderSender> m_sender{CreateObject<RopeOrderSender>()};
    std::map<station::StationId, Part> m_parts;
    std::vector<rope::ReportRow> m_reports;
    std::vector<rope::LinkReportRow> m_linkReports;
    std::vector<rope::MeasurementRow> m_measurements;
    double m_rangeM{};
    double m_downlinkAdvantageDb{};
};

} // namespace ns3

#endif
