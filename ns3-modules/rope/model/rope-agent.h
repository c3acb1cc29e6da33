#ifndef ROPE_AGENT_H
#define ROPE_AGENT_H

#include "rope-endpoint.h"
#include "rope-surveyor.h"

#include "ns3/relay-net-device.h"

namespace ns3
{

/// ROPE on board: it reports, checks links when told to, and switches to the path it is given.
class RopeAgent : public RopeEndpoint
{
  public:
    static TypeId GetTypeId();

    void Install(Ptr<RelayNetDevice> device);

    /// Reports once a cycle from then on.
    void StartReports(Time firstAt);
    void StopReports();

    void StartSurveys(const rope::SurveyTimes& times);

    /// For a vehicle that leaves: stops the reports and surveys, and forgets every order.
    void Reset();

  private:
    void DoDispose() override;
    void Handle(const rope::Message& message,
                station::StationId from,
                const ReceptionTag& reception) override;
    void SendReport();
    void SendLinkChecks(const rope::CheckOrder& order);
    void NoteRouteFromCloud(const station::Route& route) override;
    void Obey(const rope::TimedCheckOrder& timed);
    void Obey(const rope::StampedPathOrder& stamped);
    void Obey(const rope::PathOrder& order);

    /**
     * Through its cell, or if that is weak, by the relays through which its orders came. One that
     * surveys sends it as its data.
     */
    void Answer(const rope::Message& message);

    Ptr<RelayNetDevice> m_device;
    Ptr<MobilityModel> m_mobility;
    Ptr<RopeSurveyor> m_surveyor; ///< Null until it is needed
    EventId m_nextReport;
    double m_rangeM{};

    struct TimedCheck
    {
        Time deadline;
        EventId event;
    };

    std::map<uint32_t, TimedCheck> m_timedChecks; ///< By number, so that a copy is not obeyed
    uint32_t m_latestPathNumber{0};
    station::Route m_orderRoute;
    Time m_orderRouteUsedAt;
};

} // namespace ns3

#endif
