#include "station-header.h"

#include <algorithm>
#include <array>

namespace ns3
{
using namespace station;

NS_OBJECT_ENSURE_REGISTERED(StationHeader);

StationHeader::StationHeader(Type type, Route route)
    : type(type),
      route(std::move(route))
{
}

TypeId
StationHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::StationHeader")
                            .SetParent<Header>()
                            .SetGroupName("Station")
                            .AddConstructor<StationHeader>();
    return tid;
}

TypeId
StationHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
StationHeader::GetSerializedSize() const
{
    return 1 + GetRouteBytes(route);
}

void
StationHeader::Serialize(Buffer::Iterator buffer) const
{
    buffer.WriteU8(static_cast<uint8_t>(type));
    WriteRoute(buffer, route);
}

uint32_t
StationHeader::Deserialize(Buffer::Iterator buffer)
{
    type = static_cast<Type>(buffer.ReadU8());
    route = ReadRoute(buffer);
    return GetSerializedSize();
}

void
StationHeader::Print(std::ostream& stream) const
{
    stream << "type " << static_cast<int>(type) << " route";
    for (const StationId id : route)
    {
        stream << ' ' << id;
    }
}

bool
StationHeader::IsDiscovery() const
{
    return type == Type::SOLICITATION || type == Type::OFFER;
}

bool
StationHeader::CarriesIp() const
{
    return type == Type::DATA || type == Type::CONTROL || type == Type::ROUTING;
}

std::pair<StationHeader::Type, StationId>
StationHeader::PeekStart(const Packet& frame)
{
    std::array<uint8_t, 2 + ID_BYTES> bytes{};
    frame.CopyData(bytes.data(), bytes.size());
    return {static_cast<Type>(bytes[0]), bytes[2] << 16 | bytes[3] << 8 | bytes[4]};
}

StationId
StationHeader::GetHopAfter(StationId station) const
{
    if (IsDiscovery())
    {
        return EVERYONE;
    }
    const auto here = std::ranges::find(route, station);
    return route.end() - here > 1 ? here[1] : NOBODY;
}

} // namespace ns3
