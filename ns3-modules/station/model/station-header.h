#ifndef STATION_HEADER_H
#define STATION_HEADER_H

#include "station-address.h"

#include "ns3/header.h"
#include "ns3/packet.h"

namespace ns3
{

/// The header under IP. It holds the whole route, so a station on it keeps no state and no loop can
/// form.
class StationHeader : public Header
{
  public:
    enum class Type : uint8_t
    {
        DATA,
        CONTROL,      ///< An IP packet that every hop sends ahead of data
        SOLICITATION, ///< PC5 discovery's question. The route holds the asker alone
        OFFER,        ///< Its answer, with a route from the asker through the sender
        LINK_SETUP,   ///< One of the messages that make a unicast link on the sidelink
        ROUTING,      ///< Control of an IP routing protocol, or an error of ICMP's
        NOT_IP,       ///< A packet of another protocol, behind an EtherTypeHeader
    };

    StationHeader() = default;
    StationHeader(Type type, station::Route route);

    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator buffer) const override;
    uint32_t Deserialize(Buffer::Iterator buffer) override;
    void Print(std::ostream& stream) const override;

    bool IsDiscovery() const;
    bool CarriesIp() const;

    /// The type and the route's first station, with less work than the whole header.
    static std::pair<Type, station::StationId> PeekStart(const Packet& frame);

    /// EVERYONE for discovery, and NOBODY at the end of the route.
    station::StationId GetHopAfter(station::StationId station) const;

    Type type{Type::DATA};
    station::Route route;
};

} // namespace ns3

#endif
