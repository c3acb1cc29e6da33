#include "awareness-header.h"

#include <cmath>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(AwarenessHeader);

TypeId
AwarenessHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::AwarenessHeader")
                            .SetParent<Header>()
                            .SetGroupName("Awareness")
                            .AddConstructor<AwarenessHeader>();
    return tid;
}

TypeId
AwarenessHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
AwarenessHeader::GetSerializedSize() const
{
    return 8 + 2 * 4 + 2 * 2;
}

void
AwarenessHeader::Serialize(Buffer::Iterator buffer) const
{
    buffer.WriteHtonU64(generatedAt.GetNanoSeconds());
    buffer.WriteHtonU32(std::llround(100 * positionM.x));
    buffer.WriteHtonU32(std::llround(100 * positionM.y));
    buffer.WriteHtonU16(std::llround(100 * velocityMps.x));
    buffer.WriteHtonU16(std::llround(100 * velocityMps.y));
}

uint32_t
AwarenessHeader::Deserialize(Buffer::Iterator buffer)
{
    generatedAt = NanoSeconds(buffer.ReadNtohU64());
    positionM.x = static_cast<int32_t>(buffer.ReadNtohU32()) / 100.0;
    positionM.y = static_cast<int32_t>(buffer.ReadNtohU32()) / 100.0;
    velocityMps.x = static_cast<int16_t>(buffer.ReadNtohU16()) / 100.0;
    velocityMps.y = static_cast<int16_t>(buffer.ReadNtohU16()) / 100.0;
    return GetSerializedSize();
}

void
AwarenessHeader::Print(std::ostream& stream) const
{
    stream << generatedAt.As(Time::S) << " at " << positionM << " m, " << velocityMps << " m/s";
}

} // namespace ns3
