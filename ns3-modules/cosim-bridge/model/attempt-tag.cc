#include "attempt-tag.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(AttemptTag);

TypeId
AttemptTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::AttemptTag")
                            .SetParent<Tag>()
                            .SetGroupName("CosimBridge")
                            .AddConstructor<AttemptTag>();
    return tid;
}

TypeId
AttemptTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
AttemptTag::GetSerializedSize() const
{
    return sizeof attempt;
}

void
AttemptTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU8(attempt);
}

void
AttemptTag::Deserialize(TagBuffer buffer)
{
    attempt = buffer.ReadU8();
}

void
AttemptTag::Print(std::ostream& stream) const
{
    stream << "attempt " << static_cast<int>(attempt);
}

} // namespace ns3
