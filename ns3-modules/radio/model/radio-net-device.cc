#include "radio-net-device.h"

#include "ns3/abort.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(RadioNetDevice);

TypeId
RadioNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::RadioNetDevice").SetParent<PlainNetDevice>().SetGroupName("Radio");
    return tid;
}

void
RadioNetDevice::DoDispose()
{
    m_mobility = nullptr;
    PlainNetDevice::DoDispose();
}

const Ptr<MobilityModel>&
RadioNetDevice::FindMobility()
{
    m_mobility = GetNode()->GetObject<MobilityModel>();
    NS_ABORT_MSG_UNLESS(m_mobility,
                        "Node " << GetNode()->GetId() << " has a radio but no mobility model");
    return m_mobility;
}

} // namespace ns3
