#include "rope-protocol.h"

#include "ns3/rope-agent.h"
#include "ns3/rope-cloud.h"

namespace ns3
{

using namespace rope;
using namespace station;

namespace
{

constexpr double REPORT_SPREAD_S = 0.05; // Or all reports would queue for the same slot

/// Reads a length and that many stations, and moves past them.
Route
TakeRoute(const StationId*& routes)
{
    const StationId* first = routes + 1;
    routes = first + *routes;
    return {first, routes};
}

} // namespace

RopeProtocol::RopeProtocol(PacketNetwork& network, const Settings& settings)
    : m_network(network),
      m_settings(settings)
{
    const auto cloud = CreateObject<RopeCloud>();
    cloud->Install(StaticCast<RelayGatewayNetDevice>(network.GetHelper().GetCloud()));
    m_cloud = PeekPointer(cloud);
    network.Add(this);
}

void
RopeProtocol::Equip(Ptr<VehicleNetDevice> device)
{
    CreateObject<RopeAgent>()->Install(StaticCast<RelayNetDevice>(device));
}

void
RopeProtocol::Enter(Ptr<VehicleNetDevice> device)
{
    const Ptr<RopeAgent> agent = device->GetNode()->GetObject<RopeAgent>();
    m_present[device->GetId()] = PeekPointer(agent);
    const auto findFirst = [&](Time phase) {
        return m_network.GetFirstInstant(phase, m_settings.cycle, Simulator::Now());
    };
    const Time reportPhase = Seconds(m_network.DrawPhase(device->GetId(), 0) * REPORT_SPREAD_S);
    if (m_settings.reports)
    {
        agent->StartReports(findFirst(reportPhase));
    }
    if (m_settings.surveyLead.IsStrictlyPositive())
    {
        const double turn = reportPhase.GetSeconds() / REPORT_SPREAD_S;
        const Time phase = Seconds((turn - 1) * SurveyTimes::SPREAD_S) - m_settings.surveyLead;
        agent->StartSurveys({findFirst(phase), turn, m_settings.surveyLcms});
    }
}

void
RopeProtocol::Leave(StationId id)
{
    if (const auto agent = m_present.extract(id))
    {
        agent.mapped()->Reset();
    }
}

void
RopeProtocol::OrderChecks(const StationId* routes,
                          const uint16_t* pathIds,
                          size_t count,
                          const StationId* senders,
                          const int64_t* duesNs,
                          size_t senderCount,
                          int64_t deadlineNs,
                          int64_t switchoverNs)
{
    for (const PathId pathId : std::span(pathIds, count))
    {
        m_cloud->AddCheck(pathId, TakeRoute(routes));
    }
    std::map<StationId, Time> dues;
    for (size_t i = 0; i < senderCount; ++i)
    {
        dues[senders[i]] = NanoSeconds(duesNs[i]);
    }
    if (dues.empty())
    {
        m_cloud->OrderChecks(NanoSeconds(deadlineNs), NanoSeconds(switchoverNs));
    }
    else
    {
        m_cloud->ScheduleChecks(dues, NanoSeconds(deadlineNs), NanoSeconds(switchoverNs));
    }
}

void
RopeProtocol::OrderPaths(const StationId* routes,
                         const int64_t* switchoversNs,
                         size_t count,
                         const StationId* backups,
                         const uint8_t* keepOneIn,
                         const uint8_t* cycles)
{
    std::vector<PathOrder> orders;
    orders.reserve(count);
    for (size_t i = 0; i < count; ++i)
    {
        orders.push_back({NanoSeconds(switchoversNs[i]),
                          TakeRoute(routes),
                          TakeRoute(backups),
                          keepOneIn[i],
                          cycles[i]});
    }
    m_cloud->OrderPaths(orders);
}

void
RopeProtocol::OrderBroadcastChecks(const StationId* vehicles,
                                   size_t count,
                                   uint8_t lcms,
                                   uint8_t cycles)
{
    m_cloud->OrderBroadcastChecks({vehicles, count}, {lcms, cycles});
}

std::vector<ReportRow>
RopeProtocol::TakeReports()
{
    return m_cloud->TakeReports();
}

std::vector<LinkReportRow>
RopeProtocol::TakeLinkReports()
{
    return m_cloud->TakeLinkReports();
}

std::vector<MeasurementRow>
RopeProtocol::TakeMeasurements()
{
    return m_cloud->TakeMeasurements();
}

} // namespace ns3
