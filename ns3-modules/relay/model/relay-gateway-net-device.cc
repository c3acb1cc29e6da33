#include "relay-gateway-net-device.h"

#include <algorithm>

namespace ns3
{
using namespace relay;

NS_OBJECT_ENSURE_REGISTERED(RelayGatewayNetDevice);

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

UuBaseStationNetDevice*
RelayGatewayNetDevice::FindCell(StationId vehicle) const
{
    const auto* terminal = dynamic_cast<UuTerminalNetDevice*>(m_carrier->Find(MacOf(vehicle)));
    return terminal ? terminal->GetCell() : nullptr;
}

Route
RelayGatewayNetDevice::FindUplinkRoute(const Request& request) const
{
    if (const auto known = m_vehicles.find(request.destination);
        known != m_vehicles.end() && !request.oneHop)
    {
        const Vehicle& vehicle = known->second;
        if (request.type == RelayHeader::Type::DATA)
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
RelayGatewayNetDevice::Send(Ptr<Packet> packet, const Address&, uint16_t)
{
    const Request request = Accept(packet);
    RelayHeader header(request.type, FindUplinkRoute(request));
    std::ranges::reverse(header.route);
    Wrap(packet, header);
    Simulator::Schedule(m_backhaulDelay,
                        &RelayGatewayNetDevice::SendFromCell,
                        this,
                        packet,
                        header.route[1]);
    return true;
}

void
RelayGatewayNetDevice::SendFromCell(Ptr<Packet> frame, StationId vehicle)
{
    if (UuBaseStationNetDevice* cell = FindCell(vehicle))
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
RelayGatewayNetDevice::ReceiveAtCell(Ptr<NetDevice>,
                                     Ptr<const Packet> frame,
                                     uint16_t,
                                     const Address&,
                                     const Address&,
                                     PacketType)
{
    Simulator::ScheduleWithContext(GetNode()->GetId(),
                                   m_backhaulDelay,
                                   &RelayGatewayNetDevice::Receive,
                                   this,
                                   frame->Copy());
}

void
RelayGatewayNetDevice::Receive(Ptr<Packet> frame)
{
    RelayHeader header;
    frame->RemoveHeader(header);
    if (header.type == RelayHeader::Type::CONTROL && header.route.size() > 2)
    {
        m_vehicles[header.route.front()].lastControlRoute = header.route;
    }
    Arrive(frame, header);
}

} // namespace ns3
