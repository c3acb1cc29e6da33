#include "rope-agent.h"

#include "ns3/double.h"

#include <utility>

namespace ns3
{
using namespace rope;

NS_OBJECT_ENSURE_REGISTERED(RopeAgent);

TypeId
RopeAgent::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RopeAgent")
                            .SetParent<RopeEndpoint>()
                            .SetGroupName("Rope")
                            .AddConstructor<RopeAgent>()
                            .AddAttribute("Range",
                                          "The distance in m within which two vehicles are linked.",
                                          DoubleValue(300),
                                          MakeDoubleAccessor(&RopeAgent::m_rangeM),
                                          MakeDoubleChecker<double>(0));
    return tid;
}

void
RopeAgent::DoDispose()
{
    m_device = nullptr;
    m_mobility = nullptr;
    if (m_surveyor)
    {
        m_surveyor->Dispose();
    }
    RopeEndpoint::DoDispose();
}

void
RopeAgent::Install(Ptr<RelayNetDevice> device)
{
    m_device = device;
    m_mobility = device->GetSidelink()->GetMobility();
    Listen(device);
    device->GetNode()->AggregateObject(this);
}

void
RopeAgent::StartReports(Time firstAt)
{
    m_nextReport = Simulator::Schedule(firstAt - Simulator::Now(), &RopeAgent::SendReport, this);
}

void
RopeAgent::StopReports()
{
    m_nextReport.Cancel();
}

void
RopeAgent::StartSurveys(const rope::SurveyTimes& times)
{
    if (!m_surveyor)
    {
        m_surveyor = CreateObject<RopeSurveyor>();
        m_surveyor->Install(m_device,
                            GetCycle(),
                            {[this] { return GetMotion(m_mobility); },
                             [this](const Message& message, station::StationId to) {
                                 to == station::CLOUD ? Answer(message) : Send(message, to);
                             }});
    }
    m_surveyor->Start(times);
}

void
RopeAgent::Reset()
{
    StopReports();
    if (m_surveyor)
    {
        m_surveyor->Stop();
    }
    for (auto& [number, check] : std::exchange(m_timedChecks, {}))
    {
        check.event.Cancel();
    }
    m_latestPathNumber = 0;
    m_orderRoute.clear();
}

void
RopeAgent::SendReport()
{
    Send(Report{GetMotion(m_mobility)}, station::CLOUD);
    StartReports(Simulator::Now() + GetCycle());
}

void
RopeAgent::Handle(const Message& message, station::StationId from, const ReceptionTag& reception)
{
    const Time now = Simulator::Now();
    if (const auto* order = std::get_if<CheckOrder>(&message); order && now < order->deadline)
    {
        SendLinkChecks(*order);
    }
    else if (const auto* check = std::get_if<LinkCheck>(&message); check && now < check->deadline)
    {
        // The check says all that is needed, so it may arrive before this vehicle's own order.
        if (const auto report =
                Judge(*check, from, GetMotion(m_mobility), reception.strengthDbm, m_rangeM))
        {
            Answer(*report);
        }
    }
    else if (const auto* path = std::get_if<PathOrder>(&message))
    {
        Obey(*path);
    }
    else if (const auto* timed = std::get_if<TimedCheckOrder>(&message))
    {
        Obey(*timed);
    }
    else if (const auto* stamped = std::get_if<StampedPathOrder>(&message))
    {
        Obey(*stamped);
    }
    else if (const auto* asked = std::get_if<BroadcastCheckOrder>(&message); asked && m_surveyor)
    {
        m_surveyor->Obey(*asked);
    }
}

void
RopeAgent::NoteRouteFromCloud(const station::Route& route)
{
    if (route.size() > 2)
    {
        m_orderRoute = route;
        m_orderRouteUsedAt = Simulator::Now();
    }
}

void
RopeAgent::Answer(const Message& message)
{
    if (const station::Route route = m_surveyor ? m_device->GetDataRoute() : station::Route{};
        route.size() > 2)
    {
        Send(message, station::CLOUD, route);
        return;
    }
    const bool relayed =
        Simulator::Now() - m_orderRouteUsedAt < GetCycle() && m_device->IsWeakForControl();
    Send(message, station::CLOUD, relayed ? m_orderRoute : station::Route{});
}

void
RopeAgent::Obey(const TimedCheckOrder& timed)
{
    const Time now = Simulator::Now();
    std::erase_if(m_timedChecks, [&](const auto& entry) { return entry.second.deadline < now; });
    if (now < timed.order.deadline && !m_timedChecks.contains(timed.stamp.number))
    {
        m_timedChecks[timed.stamp.number] = {timed.order.deadline,
                                             Simulator::Schedule(Max(timed.due - now, Time(0)),
                                                                 &RopeAgent::SendLinkChecks,
                                                                 this,
                                                                 timed.order)};
        for (const Duty& duty : timed.order.duties)
        {
            m_device->PrepareLink(duty.next);
        }
    }
    Answer(OrderAck{timed.stamp});
}

void
RopeAgent::Obey(const StampedPathOrder& stamped)
{
    // A copy that was long on its way must not undo the order that replaced it.
    if (stamped.stamp.number > m_latestPathNumber)
    {
        m_latestPathNumber = stamped.stamp.number;
        Obey(stamped.order);
    }
    Answer(OrderAck{stamped.stamp});
}

void
RopeAgent::Obey(const PathOrder& order)
{
    m_device->GetSchedule().Add(order.route,
                                order.switchover,
                                order.switchover + order.cycles * GetCycle(),
                                order.backup,
                                order.keepOneIn);
    for (const station::Route* route : {&order.route, &order.backup})
    {
        if (route->size() > 2)
        {
            m_device->PrepareLink((*route)[1]);
        }
    }
}

void
RopeAgent::SendLinkChecks(const CheckOrder& order)
{
    std::map<station::StationId, std::vector<PathId>> pathsByNextHop;
    for (const Duty& duty : order.duties)
    {
        pathsByNextHop[duty.next].push_back(duty.path);
    }
    for (const auto& [next, paths] : pathsByNextHop)
    {
        Send(LinkCheck{order.deadline, order.switchover, GetMotion(m_mobility), paths}, next);
    }
}

} // namespace ns3
