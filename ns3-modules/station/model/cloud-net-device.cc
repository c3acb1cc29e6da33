#include "cloud-net-device.h"

#include <algorithm>

namespace ns3
{
using namespace station;

NS_OBJECT_ENSURE_REGISTERED(CloudNetDevice);

TypeId
CloudNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::CloudNetDevice")
                            .SetParent<StationNetDevice>()
                            .SetGroupName("Station")
                            .AddConstructor<CloudNetDevice>()
                            .AddAttribute("BackhaulDelay",
                                          "The time between a base station and the cloud, one way.",
                                          TimeValue(MilliSeconds(2)),
                                          MakeTimeAccessor(&CloudNetDevice::m_backhaulDelay),
                                          MakeTimeChecker(Time(0)));
    return tid;
}

void
CloudNetDevice::DoDispose()
{
    m_uu = nullptr;
    m_cells.clear();
    m_hosts.clear();
    StationNetDevice::DoDispose();
}

void
CloudNetDevice::Install(Ptr<Node> node, Ptr<UuRadio> uu)
{
    m_uu = uu;
    SetAddress(MacOf(CLOUD));
    node->AddDevice(this);
}

void
CloudNetDevice::AddBaseStation(Ptr<RadioNetDevice> cell)
{
    cell->SetAddress(MacOf(FIRST_BASE_STATION + m_cells.size()));
    m_cells.push_back(cell);
    cell->GetNode()->RegisterProtocolHandler(MakeCallback(&CloudNetDevice::ReceiveAtCell, this),
                                             PROTOCOL,
                                             cell);
}

void
CloudNetDevice::AddHost(Ptr<FixedNetDevice> host)
{
    m_hosts[host->GetId()] = host;
}

Time
CloudNetDevice::GetBackhaulDelay() const
{
    return m_backhaulDelay;
}

RadioNetDevice*
CloudNetDevice::FindCell(StationId vehicle) const
{
    const UuTerminal* terminal = m_uu->FindTerminal(MacOf(vehicle));
    return terminal ? terminal->GetServingCell() : nullptr;
}

double
CloudNetDevice::GetCellStrengthDbm(StationId vehicle) const
{
    const UuTerminal* terminal = m_uu->FindTerminal(MacOf(vehicle));
    return terminal ? terminal->GetCellStrengthDbm() : -INFINITY;
}

Route
CloudNetDevice::FindUplinkRoute(const Request& request) const
{
    return request.route.empty() ? Route{request.destination, CLOUD} : request.route;
}

bool
CloudNetDevice::Dispatch(Ptr<Packet> packet, const Request& request)
{
    StationHeader header(request.type, FindUplinkRoute(request));
    std::ranges::reverse(header.route);
    Wrap(packet, header);
    Carry(packet, CLOUD, header.route[1]);
    return true;
}

void
CloudNetDevice::Carry(Ptr<Packet> frame, StationId from, StationId to)
{
    const RadioNetDevice* cell = to < FIRST_ROADSIDE_UNIT ? FindCell(to) : nullptr;
    const StationId exit = cell ? IdOf(cell->GetMac()) : to;
    // Base stations reach each other by way of the cloud.
    const Time delay = m_backhaulDelay * (exit == from ? 0 : (from != CLOUD) + (exit != CLOUD));
    if (to == CLOUD)
    {
        Simulator::ScheduleWithContext(GetNode()->GetId(),
                                       delay,
                                       &CloudNetDevice::Receive,
                                       this,
                                       frame);
    }
    else if (to < FIRST_ROADSIDE_UNIT || to == EVERYONE)
    {
        Simulator::Schedule(delay, &CloudNetDevice::SendFromCell, this, frame, to);
    }
    else if (const auto host = m_hosts.find(to); host != m_hosts.end())
    {
        Simulator::ScheduleWithContext(host->second->GetNode()->GetId(),
                                       delay,
                                       &FixedNetDevice::Receive,
                                       host->second,
                                       frame);
    }
    else
    {
        Drop(frame, DropReason::NO_ROUTE);
    }
}

void
CloudNetDevice::SendFromCell(Ptr<Packet> frame, StationId vehicle)
{
    if (vehicle == EVERYONE)
    {
        for (const Ptr<RadioNetDevice>& cell : m_cells)
        {
            cell->Send(frame->Copy(), MacOf(EVERYONE), PROTOCOL);
        }
    }
    else if (RadioNetDevice* cell = FindCell(vehicle))
    {
        cell->Send(frame, MacOf(vehicle), PROTOCOL);
    }
    else
    {
        Drop(frame,
             m_uu->FindTerminal(MacOf(vehicle)) ? DropReason::NO_COVERAGE
                                                : DropReason::SWITCHED_OFF);
    }
}

void
CloudNetDevice::ReceiveAtCell(Ptr<NetDevice> cell,
                              Ptr<const Packet> frame,
                              uint16_t,
                              const Address&,
                              const Address&,
                              PacketType)
{
    StationHeader header;
    frame->PeekHeader(header);
    Carry(frame->Copy(), IdOf(Mac48Address::ConvertFrom(cell->GetAddress())), header.route.back());
}

void
CloudNetDevice::Receive(Ptr<Packet> frame)
{
    StationHeader header;
    frame->RemoveHeader(header);
    NoteUplink(header);
    Arrive(frame, header);
}

} // namespace ns3
