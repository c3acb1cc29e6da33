#include "traffic-tag.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(TrafficTag);

TypeId
TrafficTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::TrafficTag")
                            .SetParent<Tag>()
                            .SetGroupName("Radio")
                            .AddConstructor<TrafficTag>();
    return tid;
}

TypeId
TrafficTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
TrafficTag::GetSerializedSize() const
{
    return sizeof(int64_t) + sizeof priority + sizeof needsListener;
}

void
TrafficTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU64(period.GetTimeStep());
    buffer.WriteU8(priority);
    buffer.WriteU8(needsListener);
}

void
TrafficTag::Deserialize(TagBuffer buffer)
{
    period = TimeStep(buffer.ReadU64());
    priority = buffer.ReadU8();
    needsListener = buffer.ReadU8();
}

void
TrafficTag::Print(std::ostream& stream) const
{
    stream << "every " << period.As(Time::MS) << " at priority " << static_cast<int>(priority);
}

} // namespace ns3
