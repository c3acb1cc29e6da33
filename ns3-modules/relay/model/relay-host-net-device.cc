#include "relay-host-net-device.h"

#include "relay-gateway-net-device.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(RelayHostNetDevice);

TypeId
RelayHostNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RelayHostNetDevice")
                            .SetParent<RelayEndpoint>()
                            .SetGroupName("Relay")
                            .AddConstructor<RelayHostNetDevice>();
    return tid;
}

void
RelayHostNetDevice::DoDispose()
{
    m_radio = nullptr;
    RelayEndpoint::DoDispose();
}

void
RelayHostNetDevice::Install(Ptr<PlainNetDevice> radio, RelayGatewayNetDevice* gateway)
{
    m_radio = radio;
    m_gateway = gateway;
    SetAddress(radio->GetMac());
    radio->GetNode()->AddDevice(this);
    gateway->AddHost(this);
    if (IsRoadside())
    {
        SetV2vRadio(DynamicCast<RadioNetDevice>(radio));
        GetNode()->RegisterProtocolHandler(
            MakeCallback(&RelayHostNetDevice::ReceiveOverTheAir, this),
            PROTOCOL,
            radio);
    }
}

bool
RelayHostNetDevice::IsRoadside() const
{
    return GetId() < relay::FIRST_BASE_STATION;
}

void
RelayHostNetDevice::ReceiveOverTheAir(Ptr<NetDevice>,
                                      Ptr<const Packet> frame,
                                      uint16_t,
                                      const Address&,
                                      const Address&,
                                      PacketType)
{
    const Ptr<Packet> payload = frame->Copy();
    RelayHeader header;
    payload->RemoveHeader(header);
    if (!header.IsDiscovery() && !TakeForLink(payload, header)) // It relays for nobody
    {
        Receive(frame->Copy());
    }
}

bool
RelayHostNetDevice::Dispatch(Ptr<Packet> packet, const Request& request)
{
    if (!m_radio->IsLinkUp())
    {
        return Drop(packet, DropReason::SWITCHED_OFF);
    }
    const relay::StationId next = request.nextHop;
    Wrap(packet, {request.type, {GetId(), next}});
    // A routing protocol knows another roadside unit only as a neighbour on the air.
    const bool isOfRouting = request.isRouted || request.type == RelayHeader::Type::ROUTING;
    const auto firstWired = isOfRouting ? relay::FIRST_BASE_STATION : relay::FIRST_ROADSIDE_UNIT;
    if (next == relay::EVERYONE || (IsRoadside() && next < firstWired))
    {
        return IsRoadside() ? SendToNeighbour(packet, next)
                            : m_radio->Send(packet, relay::MacOf(next), PROTOCOL);
    }
    m_gateway->Carry(packet, GetId(), next);
    return true;
}

void
RelayHostNetDevice::Receive(Ptr<Packet> frame)
{
    if (!m_radio->IsLinkUp())
    {
        Drop(frame, DropReason::SWITCHED_OFF);
        return;
    }
    RelayHeader header;
    frame->RemoveHeader(header);
    Arrive(frame, header);
}

} // namespace ns3
