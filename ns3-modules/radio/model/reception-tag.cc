#include "reception-tag.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(ReceptionTag);

TypeId
ReceptionTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::ReceptionTag")
                            .SetParent<Tag>()
                            .SetGroupName("Radio")
                            .AddConstructor<ReceptionTag>();
    return tid;
}

TypeId
ReceptionTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
ReceptionTag::GetSerializedSize() const
{
    return sizeof strengthDbm + sizeof receiverNodeId;
}

void
ReceptionTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteDouble(strengthDbm);
    buffer.WriteU32(receiverNodeId);
}

void
ReceptionTag::Deserialize(TagBuffer buffer)
{
    strengthDbm = buffer.ReadDouble();
    receiverNodeId = buffer.ReadU32();
}

void
ReceptionTag::Print(std::ostream& stream) const
{
    stream << strengthDbm << " dBm at node " << receiverNodeId;
}

} // namespace ns3
