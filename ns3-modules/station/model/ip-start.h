#ifndef IP_START_H
#define IP_START_H

#include "station-address.h"

#include "ns3/packet.h"

#include <array>

namespace ns3::station
{

/// An IP packet's header and the ports after it, read in one go. ns-3 sends no IP options.
class IpStart
{
  public:
    static constexpr uint32_t DATAGRAM_HEADERS_BYTES = 28;

    explicit IpStart(const Packet& packet);

    uint8_t GetTos() const;
    uint8_t GetTtl() const;
    Ipv4Address GetSource() const;
    Ipv4Address GetDestination() const;

    /// The source's, then the destination's.
    uint32_t GetPorts() const;

    /// Whether it is ICMP's word that a packet could not be delivered.
    bool IsIcmpError() const;

    /// Whether it is UDP, and no fragment.
    bool IsWholeDatagram() const;

  private:
    uint32_t ReadU32(size_t at) const;

    std::array<uint8_t, 24> m_bytes{};
};

/// UDP between two stations, with one port for both.
struct Datagram
{
    static constexpr uint8_t DEFAULT_TTL = 64;

    StationId to;
    uint16_t port;
    uint8_t tos{0};
    uint8_t ttl{DEFAULT_TTL};

    /// As ns-3's stack would, but for the checksums and IP's identification, which stay 0.
    void AddHeaders(Packet& payload, StationId from) const;
};

} // namespace ns3::station

#endif
