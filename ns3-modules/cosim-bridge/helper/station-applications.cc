#include "station-applications.h"

#include "ns3/application.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::bridge
{
namespace
{
// ns-3 has no way to stop an application whose StopTime was not known when it started, and hides
// what would. Access is not checked in an explicit instantiation.
void Stop(Application& application);

template <void (Application::*STOP)()>
struct Stopper
{
    friend void Stop(Application& application)
    {
        (application.*STOP)();
    }
};

template struct Stopper<&Application::StopApplication>;

// Nor can a node be rid of one.
using Applications = std::vector<Ptr<Application>>;
Applications& ApplicationsOf(Node& node);

template <Applications Node::* LIST>
struct Lister
{
    friend Applications& ApplicationsOf(Node& node)
    {
        return node.*LIST;
    }
};

template struct Lister<&Node::m_applications>;

constexpr int KEPT_AFTER_STOP_S = 10;

struct Schedule : Application
{
    using Application::m_startEvent;
    using Application::m_startTime;
    using Application::m_stopEvent;
    using Application::m_stopTime;
};
} // namespace

void
AddApplication(Ptr<Node> node,
               const ObjectFactory& factory,
               Time earliest,
               int64_t stream,
               Time delay)
{
    const auto application = factory.Create<Application>();
    const Time now = Simulator::Now();
    const Time start = std::max({(*application).*&Schedule::m_startTime, earliest, now}) + delay;
    const Time stop = (*application).*&Schedule::m_stopTime;
    if (stop.IsZero() || stop > start)
    {
        application->SetStartTime(start - now);
        application->SetStopTime(stop.IsZero() ? stop : stop - now);
        node->AddApplication(application);
        application->AssignStreams(stream);
    }
}

void
StopApplications(Ptr<Node> node)
{
    for (uint32_t i = 0; i < node->GetNApplications(); ++i)
    {
        Application& application = *node->GetApplication(i);
        EventId& start = application.*&Schedule::m_startEvent;
        EventId& stop = application.*&Schedule::m_stopEvent;
        const bool neverStops = (application.*&Schedule::m_stopTime).IsZero();
        const bool running =
            application.IsInitialized() && !start.IsPending() && (neverStops || stop.IsPending());
        start.Cancel();
        stop.Cancel();
        if (running)
        {
            Stop(application);
        }
    }
}

void
RemoveApplications(Ptr<Node> node)
{
    StopApplications(node);
    for (const Ptr<Application>& application : std::exchange(ApplicationsOf(*node), {}))
    {
        // Later, since an event that was not cancelled may still point at it.
        Simulator::Schedule(Seconds(KEPT_AFTER_STOP_S), &Application::Dispose, application);
    }
}

} // namespace ns3::bridge
