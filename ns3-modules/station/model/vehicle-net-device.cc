#include "vehicle-net-device.h"

#include "ns3/abort.h"

namespace ns3
{

using namespace station;

NS_OBJECT_ENSURE_REGISTERED(VehicleNetDevice);

TypeId
VehicleNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::VehicleNetDevice")
                            .SetParent<StationNetDevice>()
                            .SetGroupName("Station")
                            .AddConstructor<VehicleNetDevice>();
    return tid;
}

void
VehicleNetDevice::DoDispose()
{
    m_uu = nullptr;
    m_uuRadio = nullptr;
    StationNetDevice::DoDispose();
}

void
VehicleNetDevice::Install(Ptr<RadioNetDevice> sidelink, Ptr<UuRadio> uu)
{
    const Ptr<Node> node = sidelink->GetNode();
    m_uu = uu;
    m_uuRadio = uu->InstallTerminal(node);
    m_terminal = dynamic_cast<UuTerminal*>(PeekPointer(m_uuRadio));
    NS_ABORT_MSG_UNLESS(m_terminal, "UuRadio::InstallTerminal must give a UuTerminal");
    SetV2vRadio(sidelink);
    node->AddDevice(this);
    for (const Ptr<RadioNetDevice>& radio : {sidelink, m_uuRadio})
    {
        node->RegisterProtocolHandler(MakeCallback(&VehicleNetDevice::Receive, this),
                                      PROTOCOL,
                                      radio);
    }
    SwitchOff();
}

void
VehicleNetDevice::TakeShortcuts()
{
    StationNetDevice::TakeShortcuts();
    for (const Ptr<RadioNetDevice>& radio : {GetSidelink(), m_uuRadio})
    {
        if (radio->HandsUpOwnCopy())
        {
            radio->SetReceiveCallback(MakeCallback(&VehicleNetDevice::ReceiveOwnCopy, this));
        }
    }
}

void
VehicleNetDevice::SwitchOn(StationId id)
{
    NS_ABORT_MSG_IF(id == NOBODY || id >= FIRST_ROADSIDE_UNIT,
                    "A vehicle's id must lie between 1 and " << FIRST_ROADSIDE_UNIT - 1);
    SetAddress(MacOf(id));
    SetLinkUp(true);
    GetSidelink()->SetAddress(MacOf(id));
    GetSidelink()->SwitchOn();
    m_uuRadio->SetAddress(MacOf(id));
    m_uuRadio->SwitchOn();
}

void
VehicleNetDevice::SwitchOff()
{
    SetLinkUp(false);
    GetSidelink()->SwitchOff();
    m_uuRadio->SwitchOff();
    ForgetLinks();
}

int64_t
VehicleNetDevice::AssignStreams(int64_t stream)
{
    const int64_t used = 1 + GetSidelink()->AssignStreams(stream + 1);
    NS_ABORT_MSG_IF(used > 1 + RadioNetDevice::MOST_STREAMS,
                    "A V2V radio may use " << RadioNetDevice::MOST_STREAMS << " random streams");
    return used + m_uuRadio->AssignStreams(stream + used);
}

StationId
VehicleNetDevice::GetCellId() const
{
    const auto* cell = m_terminal->GetServingCell();
    return cell ? IdOf(cell->GetMac()) : NOBODY;
}

Ptr<RadioNetDevice>
VehicleNetDevice::GetUuRadio() const
{
    return m_uuRadio;
}

UuTerminal*
VehicleNetDevice::GetTerminal() const
{
    return m_terminal;
}

bool
VehicleNetDevice::Dispatch(Ptr<Packet> packet, const Request& request)
{
    const bool isTagged = request.nextHop == CLOUD && !request.route.empty();
    return Forward(packet,
                   {request.type, isTagged ? request.route : Route{GetId(), request.nextHop}});
}

bool
VehicleNetDevice::Forward(Ptr<Packet> payload, const StationHeader& header)
{
    Wrap(payload, header);
    const StationId next = header.GetHopAfter(GetId());
    return next >= FIRST_BASE_STATION && next != EVERYONE
               ? m_uuRadio->Send(payload, MacOf(next), PROTOCOL)
               : SendToNeighbour(payload, next);
}

void
VehicleNetDevice::PassOn(Ptr<Packet> payload, const StationHeader& header)
{
    Forward(payload, header);
}

void
VehicleNetDevice::Receive(Ptr<NetDevice>,
                          Ptr<const Packet> frame,
                          uint16_t,
                          const Address&,
                          const Address&,
                          PacketType)
{
    Unwrap(frame->Copy());
}

bool
VehicleNetDevice::ReceiveOwnCopy(Ptr<NetDevice>, Ptr<const Packet> frame, uint16_t, const Address&)
{
    Unwrap(ConstCast<Packet>(frame));
    return true;
}

void
VehicleNetDevice::Unwrap(Ptr<Packet> payload)
{
    StationHeader header;
    payload->RemoveHeader(header);
    if (header.IsDiscovery())
    {
        ReceiveDiscovery(*payload, header);
        return;
    }
    if (TakeForLink(payload, header))
    {
        return;
    }
    if (header.GetHopAfter(GetId()) == NOBODY)
    {
        Arrive(payload, header);
    }
    else
    {
        PassOn(payload, header);
    }
}

} // namespace ns3
