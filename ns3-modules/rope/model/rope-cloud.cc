#include "rope-cloud.h"

#include "ns3/double.h"
#include "ns3/node-list.h"

#include <utility>

namespace ns3
{
using namespace rope;

NS_OBJECT_ENSURE_REGISTERED(RopeCloud);

TypeId
RopeCloud::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::RopeCloud")
            .SetParent<RopeEndpoint>()
            .SetGroupName("Rope")
            .AddConstructor<RopeCloud>()
            .AddAttribute("Range",
                          "The distance in m within which a vehicle is linked to a base station.",
                          DoubleValue(400),
                          MakeDoubleAccessor(&RopeCloud::m_rangeM),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("DownlinkAdvantage",
                          "A base station's power less a vehicle's, in dB. A direct link is "
                          "checked on the uplink, and its strength is that of the downlink.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&RopeCloud::m_downlinkAdvantageDb),
                          MakeDoubleChecker<double>());
    return tid;
}

void
RopeCloud::DoDispose()
{
    m_gateway = nullptr;
    RopeEndpoint::DoDispose();
}

void
RopeCloud::Install(Ptr<RelayGatewayNetDevice> gateway)
{
    m_gateway = gateway;
    Listen(gateway->GetNode());
    gateway->GetNode()->AggregateObject(this);
}

void
RopeCloud::AddCheck(PathId path, const relay::Route& route)
{
    for (size_t i = 0; i + 1 < route.size(); ++i)
    {
        m_duties[route[i]].push_back({path, i > 0 ? route[i - 1] : relay::NOBODY, route[i + 1]});
    }
}

void
RopeCloud::OrderChecks(Time deadline, Time switchover)
{
    for (const auto& [vehicle, duties] : std::exchange(m_duties, {}))
    {
        Send(CheckOrder{deadline, switchover, duties}, vehicle);
    }
}

void
RopeCloud::OrderPath(const relay::Route& route, Time switchover)
{
    m_gateway->GetSchedule(route.front()).Add(route, switchover, switchover + GetPathLifetime());
    Send(PathOrder{switchover, route}, route.front());
}

std::vector<ReportRow>
RopeCloud::TakeReports()
{
    return std::exchange(m_reports, {});
}

std::vector<LinkReportRow>
RopeCloud::TakeLinkReports()
{
    return std::exchange(m_linkReports, {});
}

void
RopeCloud::Handle(const Message& message, relay::StationId from, const ReceptionTag& reception)
{
    if (const auto* report = std::get_if<Report>(&message))
    {
        const auto& [at, position, velocity] = report->motion;
        const Address cell =
            NodeList::GetNode(reception.receiverNodeId)->GetDevice(0)->GetAddress();
        m_reports.push_back(
            {at.GetNanoSeconds(),
             position.x,
             position.y,
             position.z,
             velocity.x,
             velocity.y,
             from,
             relay::IdOf(Mac48Address::ConvertFrom(cell)) - relay::FIRST_BASE_STATION});
    }
    else if (const auto* linkReport = std::get_if<LinkReport>(&message))
    {
        Keep(*linkReport, from);
    }
    else if (const auto* check = std::get_if<LinkCheck>(&message))
    {
        const auto mast = NodeList::GetNode(reception.receiverNodeId)->GetObject<MobilityModel>();
        if (const auto judged = Judge(*check,
                                      from,
                                      GetMotion(mast),
                                      reception.strengthDbm + m_downlinkAdvantageDb,
                                      m_rangeM))
        {
            Keep(*judged, relay::CLOUD);
        }
    }
}

void
RopeCloud::Keep(const LinkReport& report, relay::StationId receiver)
{
    m_linkReports.push_back({report.deadline.GetNanoSeconds(),
                             report.strengthDbm,
                             report.connectivity,
                             report.from,
                             receiver});
}

} // namespace ns3
