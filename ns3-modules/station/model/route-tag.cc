#include "route-tag.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(RouteTag);

RouteTag::RouteTag(station::Route route)
    : route(std::move(route))
{
}

TypeId
RouteTag::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::RouteTag").SetParent<Tag>().SetGroupName("Station").AddConstructor<RouteTag>();
    return tid;
}

TypeId
RouteTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
RouteTag::GetSerializedSize() const
{
    return 1 + sizeof(station::StationId) * route.size();
}

void
RouteTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU8(route.size());
    for (const station::StationId station : route)
    {
        buffer.WriteU32(station);
    }
}

void
RouteTag::Deserialize(TagBuffer buffer)
{
    route.resize(buffer.ReadU8());
    for (station::StationId& station : route)
    {
        station = buffer.ReadU32();
    }
}

void
RouteTag::Print(std::ostream& stream) const
{
    stream << route.size() << " stations";
}

} // namespace ns3
