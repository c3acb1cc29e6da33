#ifndef RELAY_HEADER_H
#define RELAY_HEADER_H

#include "relay-address.h"

#include "ns3/header.h"
#include "ns3/packet.h"

namespace ns3
{

/// The header under IP. It holds the whole route, so a relay keeps no state and no loop can form.
class RelayHeader : public Header
{
  public:
    enum class Type : uint8_t
    {
        DATA,
        CONTROL,      ///< An IP packet that every hop sends ahead of data
        SOLICITATION, ///< Who can take me to the cloud? The route holds the asker alone.
        OFFER,        ///< The route leads from the asker, through the sender, to the cloud
        LINK_SETUP,   ///< One of the messages that make a unicast link on the sidelink
        ROUTING,      ///< Control of an IP routing protocol, or an error of ICMP's
        NOT_IP,       ///< A packet of another protocol, behind an LLC header that names it
    };

    RelayHeader() = default;
    RelayHeader(Type type, relay::Route route);

    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator buffer) const override;
    uint32_t Deserialize(Buffer::Iterator buffer) override;
    void Print(std::ostream& stream) const override;

    bool IsDiscovery() const;
    bool CarriesIp() const;

    /// The type and the route's first station, with less work than the whole header.
    static std::pair<Type, relay::StationId> PeekStart(const Packet& frame);

    /// EVERYONE for discovery, and NOBODY at the end of the route.
    relay::StationId GetHopAfter(relay::StationId station) const;

    Type type{Type::DATA};
    relay::Route route;
};

} // namespace ns3

#endif
