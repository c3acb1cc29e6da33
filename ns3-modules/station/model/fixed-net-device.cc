#include "fixed-net-device.h"

#include "cloud-net-device.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(FixedNetDevice);

TypeId
FixedNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::FixedNetDevice")
                            .SetParent<StationNetDevice>()
                            .SetGroupName("Station")
                            .AddConstructor<FixedNetDevice>();
    return tid;
}

void
FixedNetDevice::DoDispose()
{
    m_radio = nullptr;
    StationNetDevice::DoDispose();
}

void
FixedNetDevice::Install(Ptr<PlainNetDevice> radio, CloudNetDevice* cloud)
{
    m_radio = radio;
    m_cloud = cloud;
    SetAddress(radio->GetMac());
    radio->GetNode()->AddDevice(this);
    cloud->AddHost(this);
    if (IsRoadside())
    {
        SetV2vRadio(DynamicCast<RadioNetDevice>(radio));
        GetNode()->RegisterProtocolHandler(MakeCallback(&FixedNetDevice::ReceiveOverTheAir, this),
                                           PROTOCOL,
                                           radio);
    }
}

bool
FixedNetDevice::IsRoadside() const
{
    return GetId() < station::FIRST_BASE_STATION;
}

void
FixedNetDevice::ReceiveOverTheAir(Ptr<NetDevice>,
                                  Ptr<const Packet> frame,
                                  uint16_t,
                                  const Address&,
                                  const Address&,
                                  PacketType)
{
    const Ptr<Packet> payload = frame->Copy();
    StationHeader header;
    payload->RemoveHeader(header);
    if (!header.IsDiscovery() && !TakeForLink(payload, header))
    {
        Receive(frame->Copy());
    }
}

bool
FixedNetDevice::Dispatch(Ptr<Packet> packet, const Request& request)
{
    if (!m_radio->IsLinkUp())
    {
        return Drop(packet, DropReason::SWITCHED_OFF);
    }
    const station::StationId next = request.nextHop;
    Wrap(packet, {request.type, {GetId(), next}});
    // A routing protocol knows another roadside unit only as a neighbour on the air.
    const bool isOfRouting = request.isRouted || request.type == StationHeader::Type::ROUTING ||
                             request.type == StationHeader::Type::NOT_IP;
    const auto firstWired =
        isOfRouting ? station::FIRST_BASE_STATION : station::FIRST_ROADSIDE_UNIT;
    if (next == station::EVERYONE || (IsRoadside() && next < firstWired))
    {
        return IsRoadside() ? SendToNeighbour(packet, next)
                            : m_radio->Send(packet, station::MacOf(next), PROTOCOL);
    }
    m_cloud->Carry(packet, GetId(), next);
    return true;
}

void
FixedNetDevice::Receive(Ptr<Packet> frame)
{
    if (!m_radio->IsLinkUp())
    {
        Drop(frame, DropReason::SWITCHED_OFF);
        return;
    }
    StationHeader header;
    frame->RemoveHeader(header);
    Arrive(frame, header);
}

} // namespace ns3
