#include "relay-gateway-net-device.h"

#include <algorithm>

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
                            .SetParent<RelayEndpoint>()
                            .SetGroupName("Relay")
                            .AddConstructor<RelayGatewayNetDevice>()
                            .AddAttribute("BackhaulDelay",
                                          "The time between a base station and the cloud, one way.",
                                          TimeValue(MilliSeconds(2)),
                                          MakeTimeAccessor(&RelayGatewayNetDevice::m_backhaulDelay),
                                          MakeTimeChecker(Time(0)));
    return tid;
}

void
RelayGatewayNetDevice::DoDispose()
{
    m_carrier = nullptr;
    m_hosts.clear();
    RelayEndpoint::DoDispose();
}

void
RelayGatewayNetDevice::Install(Ptr<Node> node, Ptr<UuChannel> carrier)
{
    m_carrier = carrier;
    SetAddress(MacOf(CLOUD));
    node->AddDevice(this);
}

void
RelayGatewayNetDevice::AddBaseStation(Ptr<UuBaseStationNetDevice> cell)
{
    cell->SetAddress(MacOf(FIRST_BASE_STATION + m_baseStations++));
    cell->GetNode()->RegisterProtocolHandler(
        MakeCallback(&RelayGatewayNetDevice::ReceiveAtCell, this),
        PROTOCOL,
        cell);
}

void
RelayGatewayNetDevice::AddHost(Ptr<RelayHostNetDevice> host)
{
    m_hosts[host->GetId()] = host;
}

RouteSchedule&
RelayGatewayNetDevice::GetSchedule(StationId vehicle)
{
    return m_vehicles[vehicle].schedule;
}

void
RelayGatewayNetDevice::Forget(StationId vehicle)
{
    m_vehicles.erase(vehicle);
}

Time
RelayGatewayNetDevice::GetBackhaulDelay() const
{
    return m_backhaulDelay;
}

const UuTerminalNetDevice*
RelayGatewayNetDevice::FindTerminal(StationId vehicle) const
{
    return dynamic_cast<UuTerminalNetDevice*>(m_carrier->Find(MacOf(vehicle)));
}

UuBaseStationNetDevice*
RelayGatewayNetDevice::FindCell(StationId vehicle) const
{
    const UuTerminalNetDevice* terminal = FindTerminal(vehicle);
    return terminal ? terminal->GetCell() : nullptr;
}

double
RelayGatewayNetDevice::GetCellStrengthDbm(StationId vehicle) const
{
    const UuTerminalNetDevice* terminal = FindTerminal(vehicle);
    return terminal ? terminal->GetCellStrengthDbm() : -INFINITY;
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
        if (FallsBack())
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
        else if (request.type == RelayHeader::Type::DATA)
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

bool
RelayGatewayNetDevice::Dispatch(Ptr<Packet> packet, const Request& request)
{
    RelayHeader header(request.type, FindUplinkRoute(request));
    std::ranges::reverse(header.route);
    Wrap(packet, header);
    Carry(packet, CLOUD, header.route[1]);
    return true;
}

void
RelayGatewayNetDevice::Carry(Ptr<Packet> frame, StationId from, StationId to)
{
    const UuBaseStationNetDevice* cell = to < FIRST_ROADSIDE_UNIT ? FindCell(to) : nullptr;
    const StationId exit = cell ? IdOf(cell->GetMac()) : to;
    // Base stations reach each other by way of the cloud.
    const Time delay = m_backhaulDelay * (exit == from ? 0 : (from != CLOUD) + (exit != CLOUD));
    if (to == CLOUD)
    {
        Simulator::ScheduleWithContext(GetNode()->GetId(),
                                       delay,
                                       &RelayGatewayNetDevice::Receive,
                                       this,
                                       frame);
    }
    else if (to < FIRST_ROADSIDE_UNIT || to == EVERYONE)
    {
        Simulator::Schedule(delay, &RelayGatewayNetDevice::SendFromCell, this, frame, to);
    }
    else if (const auto host = m_hosts.find(to); host != m_hosts.end())
    {
        Simulator::ScheduleWithContext(host->second->GetNode()->GetId(),
                                       delay,
                                       &RelayHostNetDevice::Receive,
                                       host->second,
                                       frame);
    }
    else
    {
        Drop(frame, DropReason::NO_ROUTE);
    }
}

void
RelayGatewayNetDevice::SendFromCell(Ptr<Packet> frame, StationId vehicle)
{
    if (vehicle == EVERYONE)
    {
        for (UuBaseStationNetDevice* cell : m_carrier->GetCells())
        {
            cell->Send(frame->Copy(), MacOf(EVERYONE), PROTOCOL);
        }
    }
    else if (UuBaseStationNetDevice* cell = FindCell(vehicle))
    {
        cell->Send(frame, MacOf(vehicle), PROTOCOL);
    }
    else
    {
        Drop(frame,
             m_carrier->Find(MacOf(vehicle)) ? DropReason::NO_COVERAGE : DropReason::SWITCHED_OFF);
    }
}

void
RelayGatewayNetDevice::ReceiveAtCell(Ptr<NetDevice> cell,
                                     Ptr<const Packet> frame,
                                     uint16_t,
                                     const Address&,
                                     const Address&,
                                     PacketType)
{
    RelayHeader header;
    frame->PeekHeader(header);
    Carry(frame->Copy(), IdOf(Mac48Address::ConvertFrom(cell->GetAddress())), header.route.back());
}

void
RelayGatewayNetDevice::Receive(Ptr<Packet> frame)
{
    RelayHeader header;
    frame->RemoveHeader(header);
    if (FallsBack())
    {
        Vehicle& vehicle = m_vehicles[header.route.front()];
        vehicle.lastRoute = header.route;
        vehicle.lastHeardAt = Simulator::Now();
    }
    else if (header.type == RelayHeader::Type::CONTROL && header.route.size() > 2)
    {
        m_vehicles[header.route.front()].lastControlRoute = header.route;
    }
    Arrive(frame, header);
}

} // namespace ns3
