#ifndef GEONET_PDU_H
#define GEONET_PDU_H

#include "earth-frame.h"
#include "signed-envelope.h"

#include <optional>

namespace ns3::geonet
{

constexpr uint16_t ETHER_TYPE = 0x8947;
constexpr size_t MOST_PAYLOAD_BYTES = 1394; ///< itsGnMaxSduSize, less BTP's header
constexpr double LARGEST_AREA_M2 = 1e7;

/// The header's type and subtype. A GeoBroadcast's subtype is its area's shape.
enum class Transport : uint16_t
{
    BEACON = 0x10,
    GEO_UNICAST = 0x20,
    GEO_BROADCAST = 0x40,
    SINGLE_HOP = 0x50,
    LOCATION_REQUEST = 0x60,
    LOCATION_REPLY = 0x61,
};

enum class Shape : uint16_t
{
    CIRCLE,
    RECTANGLE,
    ELLIPSE,
};

/// ETSI EN 302 931.
struct Area
{
    Shape shape{Shape::CIRCLE};
    Place centre;
    uint16_t alongM{0};  ///< A circle's radius; else from the centre to the end along the bearing
    uint16_t acrossM{0}; ///< The same across it
    uint16_t bearingDeg{0};

    double GetSizeM2() const;
    bool Contains(Vector2D pointM, const EarthFrame& earth) const;
};

struct PositionVector
{
    uint8_t stationType{0};
    uint64_t address{0}; ///< That of the link layer, as a number
    uint32_t timeMs{0};
    Place place;
    uint16_t speedCmps{0};
    uint16_t bearingDecideg{0};
};

/// A packet of ETSI EN 302 636-4-1, with the header of BTP (EN 302 636-5-1) in it.
struct Pdu
{
    Transport transport{Transport::SINGLE_HOP};
    uint32_t lifetimeMs{0};
    uint8_t remainingHops{1};
    uint8_t hopLimit{1};
    uint8_t trafficClass{0};
    bool storesAndForwards{false};
    uint16_t sequence{0};
    PositionVector source;
    PositionVector destination; ///< Of a unicast and a location reply; of a request, its address
    Area area;
    Signature signature;
    std::optional<uint16_t> port; ///< None in the protocol's own packets
    Bytes payload;

    bool IsSingleHop() const
    {
        return transport == Transport::SINGLE_HOP || transport == Transport::BEACON;
    }
};

Bytes WritePdu(const Pdu& pdu);

/// None if the frame is cut short, contradicts itself, or has a transport that is not listed above.
std::optional<Pdu> ReadPdu(std::span<const uint8_t> frame);

/// The two fields that a forwarder changes, which no signature covers. The lifetime is rounded up.
void RewriteBasicHeader(Bytes& frame, uint32_t lifetimeMs, uint8_t remainingHops);

} // namespace ns3::geonet

#endif
