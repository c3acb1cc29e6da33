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
    m_sender->Dispose();
    RopeEndpoint::DoDispose();
}

void
RopeCloud::Install(Ptr<RelayGatewayNetDevice> gateway)
{
    m_gateway = gateway;
    m_sender->Install(gateway, std::bind_front(&RopeCloud::Send, this));
    Listen(gateway);
    gateway->GetNode()->AggregateObject(this);
}

void
RopeCloud::AddCheck(PathId path, const station::Route& route)
{
    for (size_t i = 0; i + 1 < route.size(); ++i)
    {
        Part& part = m_parts[route[i]];
        part.duties.push_back({path, i > 0 ? route[i - 1] : station::NOBODY, route[i + 1]});
        if (part.onward.empty() || route.size() - i < part.onward.size())
        {
            part.onward.assign(route.begin() + static_cast<ptrdiff_t>(i), route.end());
        }
    }
}

void
RopeCloud::OrderChecks(Time deadline, Time switchover)
{
    std::vector<RopeOrderSender::Order> orders;
    for (const auto& [vehicle, part] : std::exchange(m_parts, {}))
    {
        orders.push_back({CheckOrder{deadline, switchover, part.duties},
                          part.onward,
                          Simulator::Now(),
                          deadline});
    }
    m_sender->Send(std::move(orders));
}

void
RopeCloud::ScheduleChecks(const std::map<station::StationId, Time>& dues,
                          Time deadline,
                          Time switchover)
{
    std::vector<RopeOrderSender::Order> orders;
    for (const auto& [vehicle, part] : std::exchange(m_parts, {}))
    {
        const Time& due = dues.at(vehicle);
        orders.push_back({TimedCheckOrder{{}, due, {deadline, switchover, part.duties}},
                          part.onward,
                          due,
                          deadline});
    }
    m_sender->Send(std::move(orders));
}

void
RopeCloud::OrderPath(const station::Route& route, Time switchover)
{
    OrderPaths({{switchover, route}});
}

void
RopeCloud::OrderPaths(const std::vector<PathOrder>& orders)
{
    std::vector<RopeOrderSender::Order> outgoing;
    for (const PathOrder& order : orders)
    {
        relay::RouteSchedule& schedule = m_gateway->GetSchedule(order.route.front());
        // One that is sent back to a weak cell is best reached by the relays that it still has.
        const station::Route* current = schedule.GetCurrent();
        outgoing.push_back({m_sender->Repeats() ? Message(StampedPathOrder{{}, order}) : order,
                            order.route.size() == 2 && current ? *current : order.route,
                            order.switchover,
                            order.switchover + GetCycle()});
        schedule.Add(order.route, order.switchover, order.switchover + order.cycles * GetCycle());
    }
    m_sender->Send(std::move(outgoing));
}

void
RopeCloud::OrderBroadcastChecks(std::span<const station::StationId> vehicles,
                                const BroadcastCheckOrder& order)
{
    std::vector<RopeOrderSender::Order> orders;
    const Time neededAt = Simulator::Now() + GetCycle() / 2;
    for (const station::StationId vehicle : vehicles)
    {
        orders.push_back({order, {vehicle, station::CLOUD}, neededAt, neededAt});
    }
    m_sender->Send(std::move(orders));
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

std::vector<MeasurementRow>
RopeCloud::TakeMeasurements()
{
    return std::exchange(m_measurements, {});
}

void
RopeCloud::Handle(const Message& message, station::StationId from, const ReceptionTag& reception)
{
    if (const auto* report = std::get_if<Report>(&message))
    {
        Keep(report->motion, from, reception);
    }
    else if (const auto* survey = std::get_if<Survey>(&message))
    {
        Keep(survey->motion, from, reception);
        Keep(*survey, from);
    }
    else if (const auto* linkReport = std::get_if<LinkReport>(&message))
    {
        Keep(*linkReport, from);
    }
    else if (const auto* ack = std::get_if<OrderAck>(&message))
    {
        m_sender->Forget(ack->stamp.number);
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
            Keep(*judged, station::CLOUD);
        }
    }
}

void
RopeCloud::Keep(const Motion& motion, station::StationId from, const ReceptionTag& reception)
{
    const auto& [at, position, velocity] = motion;
    const Address cell = NodeList::GetNode(reception.receiverNodeId)->GetDevice(0)->GetAddress();
    m_reports.push_back(
        {at.GetNanoSeconds(),
         position.x,
         position.y,
         position.z,
         velocity.x,
         velocity.y,
         from,
         station::IdOf(Mac48Address::ConvertFrom(cell)) - station::FIRST_BASE_STATION});
}

void
RopeCloud::Keep(const Survey& survey, station::StationId from)
{
    const int64_t timeNs = survey.motion.at.GetNanoSeconds();
    for (const auto& [index, strengthDbm] : survey.cells)
    {
        m_measurements.push_back(
            {timeNs, strengthDbm, from, -1, index, 1, index == survey.servingCell});
    }
    for (const auto& [id, strengthDbm, samples] : survey.neighbours)
    {
        m_measurements.push_back({timeNs, strengthDbm, from, id, -1, samples, 0});
    }
}

void
RopeCloud::Keep(const LinkReport& report, station::StationId receiver)
{
    m_linkReports.push_back({report.deadline.GetNanoSeconds(),
                             report.strengthDbm,
                             report.connectivity,
                             report.from,
                             receiver});
}

} // namespace ns3
