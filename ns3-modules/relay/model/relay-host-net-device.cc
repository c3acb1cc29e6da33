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
RelayHostNetDevice::Send(Ptr<Packet> packet, const Address&, uint16_t)
{
    const Request request = Accept(packet);
    if (!m_radio->IsLinkUp())
    {
        return Drop(packet, DropReason::SWITCHED_OFF);
    }
    Wrap(packet, {request.type, {GetId(), request.destination}});
    if (request.destination == relay::EVERYONE ||
        (IsRoadside() && request.destination < relay::FIRST_ROADSIDE_UNIT))
    {
        return IsRoadside() ? SendToNeighbour(packet, request.destination)
                            : m_radio->Send(packet, relay::MacOf(request.destination), PROTOCOL);
    }
    m_gateway->Carry(packet, GetId(), request.destination);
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
