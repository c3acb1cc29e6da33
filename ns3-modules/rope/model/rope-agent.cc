#include "rope-agent.h"

#include "ns3/double.h"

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
    RopeEndpoint::DoDispose();
}

void
RopeAgent::Install(Ptr<RelayNetDevice> device)
{
    m_device = device;
    m_mobility = device->GetSidelink()->GetMobility();
    Listen(device->GetNode());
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
RopeAgent::SendReport()
{
    Send(Report{GetMotion(m_mobility)}, relay::CLOUD);
    StartReports(Simulator::Now() + GetCycle());
}

void
RopeAgent::Handle(const Message& message, relay::StationId from, const ReceptionTag& reception)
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
            Send(*report, relay::CLOUD);
        }
    }
    else if (const auto* path = std::get_if<PathOrder>(&message))
    {
        m_device->GetSchedule().Add(path->route,
                                    path->switchover,
                                    path->switchover + GetPathLifetime());
    }
}

void
RopeAgent::SendLinkChecks(const CheckOrder& order)
{
    std::map<relay::StationId, std::vector<PathId>> pathsByNextHop;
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
