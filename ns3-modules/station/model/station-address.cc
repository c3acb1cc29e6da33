#include "station-address.h"

#include <array>
#include <bit>

namespace ns3::station
{

Mac48Address
MacOf(StationId id)
{
    if (id == EVERYONE)
    {
        return Mac48Address::GetBroadcast();
    }
    const std::array bytes{uint8_t{2},
                           uint8_t{0},
                           uint8_t{0},
                           static_cast<uint8_t>(id >> 16),
                           static_cast<uint8_t>(id >> 8),
                           static_cast<uint8_t>(id)};
    return std::bit_cast<Mac48Address>(bytes);
}

Ipv4Address
IpOf(StationId id)
{
    return Ipv4Address(10U << 24 | id);
}

StationId
IdOf(Mac48Address address)
{
    const auto bytes = std::bit_cast<std::array<uint8_t, 6>>(address);
    return bytes[3] << 16 | bytes[4] << 8 | bytes[5];
}

StationId
IdOf(Ipv4Address address)
{
    return address.Get() & EVERYONE;
}

bool
IsStation(Ipv4Address address)
{
    return address == IpOf(IdOf(address));
}

void
WriteId(Buffer::Iterator& buffer, StationId id)
{
    buffer.WriteU8(id >> 16);
    buffer.WriteHtonU16(id & 0xFFFF);
}

StationId
ReadId(Buffer::Iterator& buffer)
{
    const StationId high = buffer.ReadU8();
    return high << 16 | buffer.ReadNtohU16();
}

uint32_t
GetRouteBytes(const Route& route)
{
    return 1 + ID_BYTES * route.size();
}

void
WriteRoute(Buffer::Iterator& buffer, const Route& route)
{
    buffer.WriteU8(route.size());
    for (const StationId id : route)
    {
        WriteId(buffer, id);
    }
}

Route
ReadRoute(Buffer::Iterator& buffer)
{
    Route route(buffer.ReadU8());
    for (StationId& id : route)
    {
        id = ReadId(buffer);
    }
    return route;
}

} // namespace ns3::station
