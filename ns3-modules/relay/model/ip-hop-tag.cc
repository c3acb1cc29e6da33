#include "ip-hop-tag.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(IpHopTag);

TypeId
IpHopTag::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::IpHopTag").SetParent<Tag>().SetGroupName("Relay").AddConstructor<IpHopTag>();
    return tid;
}

TypeId
IpHopTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
IpHopTag::GetSerializedSize() const
{
    return sizeof source + sizeof destination + sizeof hopsDone;
}

void
IpHopTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU32(source);
    buffer.WriteU32(destination);
    buffer.WriteU8(hopsDone);
}

void
IpHopTag::Deserialize(TagBuffer buffer)
{
    source = buffer.ReadU32();
    destination = buffer.ReadU32();
    hopsDone = buffer.ReadU8();
}

void
IpHopTag::Print(std::ostream& stream) const
{
    stream << source << " to " << destination << " after " << static_cast<int>(hopsDone) << " hops";
}

} // namespace ns3
