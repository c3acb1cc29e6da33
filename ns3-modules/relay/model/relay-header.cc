#include "relay-header.h"

#include <algorithm>
#include <array>

namespace ns3
{
using namespace relay;

NS_OBJECT_ENSURE_REGISTERED(RelayHeader);

RelayHeader::RelayHeader(Type type, Route route)
    : type(type),
      route(std::move(route))
{
}

TypeId
RelayHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RelayHeader")
                            .SetParent<Header>()
                            .SetGroupName("Relay")
                            .AddConstructor<RelayHeader>();
    return tid;
}

TypeId
RelayHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
RelayHeader::GetSerializedSize() const
{
    return 1 + GetRouteBytes(route);
}

void
RelayHeader::Serialize(Buffer::Iterator buffer) const
{
    buffer.WriteU8(static_cast<uint8_t>(type));
    WriteRoute(buffer, route);
}

uint32_t
RelayHeader::Deserialize(Buffer::Iterator buffer)
{
    type = static_cast<Type>(buffer.ReadU8());
    route = ReadRoute(buffer);
    return GetSerializedSize();
}

void
RelayHeader::Print(std::ostream& stream) const
{
    stream << "type " << static_cast<int>(type) << " route";
    for (const StationId id : route)
    {
        stream << ' ' << id;
    }
}

bool
RelayHeader::IsDiscovery() const
{
    return type == Type::SOLICITATION || type == Type::OFFER;
}

bool
RelayHeader::CarriesIp() const
{
    return type == Type::DATA || type == Type::CONTROL || type == Type::ROUTING;
}

std::pair<RelayHeader::Type, StationId>
RelayHeader::PeekStart(const Packet& frame)
{
    std::array<uint8_t, 2 + ID_BYTES> bytes{};
    frame.CopyData(bytes.data(), bytes.size());
    return {static_cast<Type>(bytes[0]), bytes[2] << 16 | bytes[3] << 8 | bytes[4]};
}

StationId
RelayHeader::GetHopAfter(StationId station) const
{
    if (IsDiscovery())
    {
        return EVERYONE;
    }
    const auto here = std::ranges::find(route, station);
    return route.end() - here > 1 ? here[1] : NOBODY;
}

} // namespace ns3
