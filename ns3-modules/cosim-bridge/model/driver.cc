#include "driver.h"

#include "ns3/abort.h"
#include "ns3/node.h"
#include "ns3/radio-frame.h"
#include "ns3/socket.h"
#include "ns3/station-address.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>
#include <cmath>

namespace ns3
{
using bridge::Action;

NS_OBJECT_ENSURE_REGISTERED(Driver);

namespace
{
// An order is two bytes of centimetres a second, big-endian, and then any edges as text.
constexpr uint16_t NO_SPEED = 0xFFFF;
} // namespace

TypeId
Driver::GetTypeId()
{
    static TypeId tid = TypeId("ns3::Driver")
                            .SetParent<Object>()
                            .SetGroupName("CosimBridge")
                            .AddConstructor<Driver>();
    return tid;
}

std::string
Driver::GetName() const
{
    return m_name;
}

const bridge::Road&
Driver::GetRoad() const
{
    NS_ABORT_MSG_UNLESS(m_road,
                        "The Driver of " << m_name << " was asked about the road after it left. "
                                         << "Cancel the timers in StopApplication");
    return *m_road;
}

std::optional<bridge::VehicleAhead>
Driver::GetVehicleAhead() const
{
    return GetRoad().FindVehicleAhead(m_vehicle);
}

bridge::LanePosition
Driver::GetLanePosition() const
{
    return GetRoad().GetLanePosition(m_vehicle);
}

double
Driver::GetAccelerationMps2() const
{
    return GetRoad().GetAccelerationMps2(m_vehicle);
}

void
Driver::Obey(bridge::Command command)
{
    if (m_road)
    {
        m_road->Give(m_vehicle, std::move(command));
    }
}

void
Driver::SetSpeed(double speedMps)
{
    NS_ABORT_MSG_UNLESS(std::isfinite(speedMps) && speedMps >= 0,
                        "Driver::SetSpeed was given " << speedMps << ". Give 0 or more");
    Obey({Action::SPEED, speedMps});
}

void
Driver::SetAcceleration(double accelerationMps2)
{
    NS_ABORT_MSG_UNLESS(std::isfinite(accelerationMps2),
                        "Driver::SetAcceleration was given " << accelerationMps2);
    Obey({Action::ACCELERATION, accelerationMps2});
}

void
Driver::ReleaseSpeed()
{
    Obey({Action::SPEED, -1});
}

void
Driver::Reroute(const std::vector<std::string>& edges)
{
    NS_ABORT_MSG_IF(edges.empty(), "Driver::Reroute was given no edge");
    std::string text;
    for (const std::string& edge : edges)
    {
        text += (text.empty() ? "" : " ") + edge;
    }
    Obey({.action = Action::ROUTE, .words = text});
}

void
Driver::ChangeLane(int lane, double durationS)
{
    NS_ABORT_MSG_UNLESS(lane >= 0 && durationS > 0,
                        "Driver::ChangeLane needs a lane from 0, and a duration above 0");
    Obey({Action::LANE, static_cast<double>(lane), durationS});
}

void
Driver::Stop(double durationS)
{
    NS_ABORT_MSG_UNLESS(durationS >= 0, "Driver::Stop needs a duration of 0 or more");
    Obey({Action::STOP, -1, durationS});
}

void
Driver::StopAt(const std::string& edge, double positionM, double durationS)
{
    NS_ABORT_MSG_UNLESS(!edge.empty() && positionM >= 0 && durationS >= 0,
                        "Driver::StopAt needs an edge, and a position and a duration of 0 or more");
    Obey({Action::STOP, positionM, durationS, edge});
}

void
Driver::Resume()
{
    Obey({Action::RESUME});
}

void
Driver::SetSafetyChecks(const bridge::SafetyChecks& checks)
{
    std::string off;
    for (const auto& [isOn, name] : {std::pair(checks.safeSpeed, "safe_speed"),
                                     {checks.accelerationLimits, "acceleration_limits"},
                                     {checks.rightOfWay, "right_of_way"},
                                     {checks.redLights, "red_lights"},
                                     {checks.laneGaps, "lane_gaps"}})
    {
        if (!isOn)
        {
            off += (off.empty() ? "" : " ") + std::string(name);
        }
    }
    Obey({.action = Action::SAFETY_CHECKS, .words = off});
}

void
Driver::SetHeadway(double timeS, double minGapM)
{
    NS_ABORT_MSG_UNLESS(std::isfinite(timeS + minGapM) && timeS > 0,
                        "Driver::SetHeadway needs a time above 0; it was given " << timeS);
    Obey({Action::HEADWAY, timeS, minGapM});
}

Ptr<Socket>
Driver::Open(Ptr<Object> node)
{
    const auto socket =
        Socket::CreateSocket(node->GetObject<Node>(), UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    socket->SetIpTos(radio::CONTROL_TOS);
    return socket;
}

void
Driver::SendOrder(Ptr<Socket> socket, uint32_t vehicle, double speedMps, const std::string& edges)
{
    const uint16_t speed =
        speedMps < 0 ? NO_SPEED : std::lround(std::min(speedMps * 100, NO_SPEED - 1.0));
    std::vector<uint8_t> bytes(2 + edges.size());
    bytes[0] = speed >> 8;
    bytes[1] = speed & 0xFF;
    std::ranges::copy(edges, bytes.begin() + 2);
    socket->SendTo(Create<Packet>(bytes.data(), bytes.size()),
                   0,
                   InetSocketAddress(station::IpOf(vehicle), PORT));
}

void
Driver::Receive(Ptr<Socket> socket)
{
    while (const Ptr<Packet> packet = socket->Recv())
    {
        std::vector<uint8_t> bytes(packet->GetSize());
        packet->CopyData(bytes.data(), bytes.size());
        if (bytes.size() > 2)
        {
            Obey({.action = Action::ROUTE, .words = {bytes.begin() + 2, bytes.end()}});
        }
        else if (bytes.size() == 2)
        {
            const int speed = bytes[0] << 8 | bytes[1];
            Obey({Action::SPEED, speed == NO_SPEED ? -1 : speed / 100.0});
        }
    }
}

} // namespace ns3
