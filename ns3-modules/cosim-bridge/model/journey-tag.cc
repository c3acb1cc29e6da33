#include "journey-tag.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(JourneyTag);

TypeId
JourneyTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::JourneyTag")
                            .SetParent<Tag>()
                            .SetGroupName("CosimBridge")
                            .AddConstructor<JourneyTag>();
    return tid;
}

TypeId
JourneyTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
JourneyTag::GetSerializedSize() const
{
    return sizeof packetId + sizeof sentNs + sizeof kind;
}

void
JourneyTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU64(packetId);
    buffer.WriteU64(sentNs);
    buffer.WriteU8(kind);
}

void
JourneyTag::Deserialize(TagBuffer buffer)
{
    packetId = buffer.ReadU64();
    sentNs = buffer.ReadU64();
    kind = buffer.ReadU8();
}

void
JourneyTag::Print(std::ostream& stream) const
{
    stream << "packet " << packetId;
}

} // namespace ns3
