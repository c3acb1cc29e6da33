#include "traffic-lights.h"

#include <algorithm>

namespace ns3
{
using bridge::Action;

NS_OBJECT_ENSURE_REGISTERED(TrafficLights);

TypeId
TrafficLights::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::TrafficLights").SetParent<Object>().SetGroupName("CosimBridge");
    return tid;
}

TrafficLights::TrafficLights(bridge::Road* road, uint32_t station)
    : m_road(road),
      m_station(station)
{
}

const bridge::TrafficLight*
TrafficLights::Find(const std::string& id) const
{
    const auto light = m_road->GetLights().find(id);
    return light == m_road->GetLights().end() ? nullptr : &light->second;
}

const bridge::TrafficLight*
TrafficLights::FindNearest(double xM, double yM) const
{
    const auto nearest = std::ranges::min_element(m_road->GetLights(), {}, [&](const auto& light) {
        return CalculateDistance(light.second.positionM, {xM, yM});
    });
    return nearest == m_road->GetLights().end() ? nullptr : &nearest->second;
}

void
TrafficLights::SetState(const std::string& id, const std::string& state)
{
    m_road->Give(m_station, {.action = Action::LIGHT_STATE, .words = id + " " + state});
}

void
TrafficLights::SetPhase(const std::string& id, int phase, double durationS)
{
    m_road->Give(m_station, {Action::LIGHT_PHASE, static_cast<double>(phase), durationS, id});
}

void
TrafficLights::Release(const std::string& id)
{
    m_road->Give(m_station, {.action = Action::LIGHT_RELEASE, .words = id});
}

} // namespace ns3
