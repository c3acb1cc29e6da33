#ifndef TRAFFIC_LIGHTS_H
#define TRAFFIC_LIGHTS_H

#include "road.h"

#include "ns3/object.h"

namespace ns3
{

/**
 * How an application on a site or in the cloud reads and sets SUMO's lights:
 * `GetNode()->GetObject<TrafficLights>()`. A command takes effect one to two traffic steps later.
 */
class TrafficLights : public Object
{
  public:
    static TypeId GetTypeId();

    TrafficLights(bridge::Road* road, uint32_t station);

    /// Null if there is none.
    const bridge::TrafficLight* Find(const std::string& id) const;
    const bridge::TrafficLight* FindNearest(double xM, double yM) const;

    /// SUMO's letters, as in "GGrr". They hold until the next command.
    void SetState(const std::string& id, const std::string& state);

    /// Goes to this phase of its program, for so long. A negative duration is the phase's own.
    void SetPhase(const std::string& id, int phase, double durationS = -1);

    /// Back to its program.
    void Release(const std::string& id);

  private:
    bridge::Road* m_road;
    uint32_t m_station;
};

} // namespace ns3

#endif
