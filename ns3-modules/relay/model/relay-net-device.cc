#include "relay-net-device.h"

#include "ns3/abort.h"
#include "ns3/reception-tag.h"

#include <utility>

namespace ns3
{
using namespace relay;

NS_OBJECT_ENSURE_REGISTERED(RelayNetDevice);

TypeId
RelayNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RelayNetDevice")
                            .SetParent<RelayEndpoint>()
                            .SetGroupName("Relay")
                            .AddConstructor<RelayNetDevice>();
    return tid;
}

RelayNetDevice::RelayNetDevice()
    : m_finder({[this] { return GetId(); },
                [this] { return m_terminal->GetCellStrengthDbm(); },
                [this](const RelayHeader& header) { Broadcast(header); },
                [this] { ReleaseHeld(); }})
{
}

void
RelayNetDevice::DoDispose()
{
    m_sidelink = nullptr;
    m_terminal = nullptr;
    RelayEndpoint::DoDispose();
}

void
RelayNetDevice::Install(Ptr<SidelinkNetDevice> sidelink, Ptr<UuTerminalNetDevice> terminal)
{
    m_sidelink = sidelink;
    m_terminal = terminal;
    const Ptr<Node> node = sidelink->GetNode();
    node->AddDevice(this);
    node->RegisterProtocolHandler(MakeCallback(&RelayNetDevice::Receive, this), PROTOCOL, nullptr);
    SwitchOff();
}

void
RelayNetDevice::SwitchOn(StationId id)
{
    NS_ABORT_MSG_IF(id == NOBODY || id >= FIRST_BASE_STATION,
                    "A vehicle's id must lie between 1 and " << FIRST_BASE_STATION - 1);
    SetAddress(MacOf(id));
    SetLinkUp(true);
    m_sidelink->SetAddress(MacOf(id));
    m_sidelink->SwitchOn();
    m_terminal->SetAddress(MacOf(id));
    m_terminal->SwitchOn();
}

void
RelayNetDevice::SwitchOff()
{
    SetLinkUp(false);
    m_sidelink->SwitchOff();
    m_terminal->SwitchOff();
    m_finder.Reset();
    m_schedule = {};
    for (const Ptr<Packet>& packet : std::exchange(m_held, {}))
    {
        Drop(packet, DropReason::SWITCHED_OFF);
    }
}

int64_t
RelayNetDevice::AssignStreams(int64_t stream)
{
    m_finder.SetStream(stream);
    const int64_t used = 1 + m_sidelink->AssignStreams(stream + 1);
    return used + m_terminal->AssignStreams(stream + used);
}

RouteSchedule&
RelayNetDevice::GetSchedule()
{
    return m_schedule;
}

Route
RelayNetDevice::GetDataRoute() const
{
    const Route* scheduled = m_schedule.GetCurrent();
    return scheduled ? *scheduled : Route{GetId(), CLOUD};
}

Ptr<SidelinkNetDevice>
RelayNetDevice::GetSidelink() const
{
    return m_sidelink;
}

Ptr<UuTerminalNetDevice>
RelayNetDevice::GetTerminal() const
{
    return m_terminal;
}

bool
RelayNetDevice::Send(Ptr<Packet> packet, const Address&, uint16_t)
{
    const Request request = Accept(packet);
    if (request.oneHop || request.destination != CLOUD)
    {
        return Forward(packet, {request.type, {GetId(), request.destination}});
    }
    if (request.type == RelayHeader::Type::CONTROL)
    {
        return SendControl(packet);
    }
    return Forward(packet, {request.type, GetDataRoute()});
}

bool
RelayNetDevice::SendControl(Ptr<Packet> packet)
{
    const Route route = m_finder.GetRoute();
    if (route.empty())
    {
        m_held.push_back(packet);
    }
    if (!m_terminal->GetCell())
    {
        m_finder.Want();
    }
    return route.empty() || Forward(packet, {RelayHeader::Type::CONTROL, route});
}

void
RelayNetDevice::ReleaseHeld()
{
    const Route route = m_finder.GetRoute();
    for (const Ptr<Packet>& packet : std::exchange(m_held, {}))
    {
        if (route.empty())
        {
            Drop(packet, DropReason::NO_ROUTE);
        }
        else
        {
            Forward(packet, {RelayHeader::Type::CONTROL, route});
        }
    }
}

void
RelayNetDevice::Broadcast(const RelayHeader& header)
{
    const auto payload = Create<Packet>();
    NoteOrigin(payload, header.type, EVERYONE);
    Forward(payload, header);
}

bool
RelayNetDevice::Forward(Ptr<Packet> payload, const RelayHeader& header)
{
    Wrap(payload, header);
    const StationId next = header.GetHopAfter(GetId());
    return next == CLOUD ? m_terminal->Send(payload, MacOf(next), PROTOCOL)
                         : m_sidelink->Send(payload, MacOf(next), PROTOCOL);
}

void
RelayNetDevice::Receive(Ptr<NetDevice>,
                        Ptr<const Packet> frame,
                        uint16_t,
                        const Address&,
                        const Address&,
                        PacketType)
{
    const Ptr<Packet> payload = frame->Copy();
    RelayHeader header;
    payload->RemoveHeader(header);
    if (header.IsDiscovery())
    {
        ReceptionTag reception;
        payload->PeekPacketTag(reception);
        m_finder.Receive(header, reception.strengthDbm);
    }
    else if (header.GetHopAfter(GetId()) == NOBODY)
    {
        Arrive(payload, header);
    }
    else
    {
        Forward(payload, header);
    }
}

} // namespace ns3
