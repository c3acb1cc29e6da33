#ifndef ROPE_SURVEYOR_H
#define ROPE_SURVEYOR_H

#include "neighbour-log.h"

#include "ns3/relay-net-device.h"

#include <functional>

namespace ns3
{

namespace rope
{

/// When, in each cycle, a vehicle broadcasts link check messages and then sends its survey.
struct SurveyTimes
{
    static constexpr double SPREAD_S = 0.1; ///< Over which the vehicles' surveys leave

    Time firstAt;
    double turn{0};   ///< Its place in that spread, from 0 to 1
    uint32_t lcms{0}; ///< In every cycle
};

} // namespace rope

/// The part of an agent that measures: it broadcasts link checks, and sends the cloud its surveys.
class RopeSurveyor : public Object
{
  public:
    struct Host
    {
        std::function<rope::Motion()> getMotion;
        std::function<void(const rope::Message&, station::StationId)> send;
    };

    static TypeId GetTypeId();

    void Install(Ptr<RelayNetDevice> device, Time cycle, Host host);

    /// Once a cycle from then on, until Stop.
    void Start(const rope::SurveyTimes& times);
    void Stop();

    /// It replaces an earlier one from the cycle after this.
    void Obey(const rope::BroadcastCheckOrder& order);

  private:
    void DoDispose() override;
    void Plan(Time surveyAt);
    void PlanChecks();
    void SendSurvey();
    void Hear(Mac48Address from, double strengthDbm, bool isBroadcast);

    Ptr<RelayNetDevice> m_device;
    Host m_host;
    Time m_cycle;
    rope::SurveyTimes m_times;
    rope::BroadcastCheckOrder m_order{0, 0}; ///< With the cycles that are left
    Time m_surveyAt;
    bool m_hasChecked{false};      ///< In this cycle
    std::vector<EventId> m_events; ///< Those of this cycle
    rope::NeighbourLog m_log;
    double m_weakestNeighbourDbm{};
    uint8_t m_mostNeighbours{};
    uint8_t m_mostCells{};
};

} // namespace ns3

#endif
