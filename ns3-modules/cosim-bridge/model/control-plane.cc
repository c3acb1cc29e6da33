#include "control-plane.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(ControlPlane);

TypeId
ControlPlane::GetTypeId()
{
    static TypeId tid = TypeId("ns3::ControlPlane").SetParent<Object>().SetGroupName("CosimBridge");
    return tid;
}

} // namespace ns3
