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
    m_cell = nullptr;
    RelayEndpoint::DoDispose();
}

void
RelayHostNetDevice::Install(Ptr<PlainNetDevice> cell, RelayGatewayNetDevice* gateway)
{
    m_cell = cell;
    m_gateway = gateway;
    SetAddress(cell->GetMac());
    cell->GetNode()->AddDevice(this);
    gateway->AddHost(this);
}

bool
RelayHostNetDevice::Send(Ptr<Packet> packet, const Address&, uint16_t)
{
    const Request request = Accept(packet);
    if (!m_cell->IsLinkUp())
    {
        return Drop(packet, DropReason::SWITCHED_OFF);
    }
    Wrap(packet, {request.type, {GetId(), request.destination}});
    if (request.destination == relay::EVERYONE)
    {
        return m_cell->Send(packet, relay::MacOf(relay::EVERYONE), PROTOCOL);
    }
    m_gateway->Carry(packet, GetId(), request.destination);
    return true;
}

void
RelayHostNetDevice::Receive(Ptr<Packet> frame)
{
    if (!m_cell->IsLinkUp())
    {
        Drop(frame, DropReason::SWITCHED_OFF);
        return;
    }
    RelayHeader header;
    frame->RemoveHeader(header);
    Arrive(frame, header);
}

} // namespace ns3
