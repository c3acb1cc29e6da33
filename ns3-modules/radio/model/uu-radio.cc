#include "uu-radio.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(UuRadio);

TypeId
UuRadio::GetTypeId()
{
    static TypeId tid = TypeId("ns3::UuRadio").SetParent<Object>().SetGroupName("Radio");
    return tid;
}

} // namespace ns3
