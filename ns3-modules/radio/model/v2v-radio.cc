#include "v2v-radio.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(V2vRadio);

TypeId
V2vRadio::GetTypeId()
{
    static TypeId tid = TypeId("ns3::V2vRadio").SetParent<Object>().SetGroupName("Radio");
    return tid;
}

} // namespace ns3
