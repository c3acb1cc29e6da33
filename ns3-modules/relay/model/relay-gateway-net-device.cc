#include "relay-gateway-net-device.h"

namespace ns3
{
using namespace relay;

NS_OBJECT_ENSURE_REGISTERED(RelayGatewayNetDevice);

namespace
{
constexpr int ANSWERED_THE_SAME_WAY_MS = 250;
}

TypeId
RelayGatewayNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RelayGatewayNetDevice")
                            .SetParent<CloudNetDevice>()
                            .SetGroupName("Relay")
                            .AddConstructor<RelayGatewayNetDevice>();
    return tid;
}

RouteSchedule&
RelayGatewayNetDevice::GetSchedule(StationId vehicle)
{
    return m_vehicles[vehicle].schedule;
}

bool
RelayGatewayNetDevice::IsWeakForControl(StationId vehicle) const
{
    return m_rules->IsWeakForControl(GetCellStrengthDbm(vehicle));
}

void
RelayGatewayNetDevice::Forget(StationId vehicle)
{
    m_vehicles.erase(vehicle);
}

Route
RelayGatewayNetDevice::FindUplinkRoute(const Request& request) const
{
    if (!request.route.empty())
    {
        return request.route;
    }
    if (const auto known = m_vehicles.find(request.destination);
        known != m_vehicles.end() && !request.oneHop)
    {
        const Vehicle& vehicle = known->second;
        if (m_rules->FallsBack())
        {
            const bool fresh =
                Simulator::Now() - vehicle.lastHeardAt < MilliSeconds(ANSWERED_THE_SAME_WAY_MS);
            const Route* scheduled = vehicle.schedule.GetCurrent();
            const Route direct{request.destination, CLOUD};
            for (const Route* route :
                 {fresh ? &vehicle.lastRoute : nullptr, scheduled, &direct, &vehicle.lastRoute})
            {
                if (route && !route->empty() && FindCell((*route)[route->size() - 2]))
                {
                    return *route;
                }
            }
        }
        else if (request.type == StationHeader::Type::DATA)
        {
            if (const Route* scheduled = vehicle.schedule.GetCurrent())
            {
                return *scheduled;
            }
        }
        else if (!FindCell(request.destination) && !vehicle.lastControlRoute.empty())
        {
            return vehicle.lastControlRoute;
        }
    }
    return {request.destination, CLOUD};
}

void
RelayGatewayNetDevice::NoteUplink(const StationHeader& header)
{
    if (m_rules->FallsBack())
    {
        Vehicle& vehicle = m_vehicles[header.route.front()];
        vehicle.lastRoute = header.route;
        vehicle.lastHeardAt = Simulator::Now();
    }
    else if (header.type == StationHeader::Type::CONTROL && header.route.size() > 2)
    {
        m_vehicles[header.route.front()].lastControlRoute = header.route;
    }
}

} // namespace ns3
