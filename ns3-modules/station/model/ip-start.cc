#include "ip-start.h"

#include "ns3/icmpv4-l4-protocol.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::station
{
namespace
{
// Places in an IP packet (RFC 791, RFC 768).
constexpr size_t TOS_AT = 1;
constexpr size_t LENGTH_AT = 2;
constexpr size_t FRAGMENT_AT = 6;
constexpr size_t TTL_AT = 8;
constexpr size_t PROTOCOL_AT = 9;
constexpr size_t SOURCE_AT = 12;
constexpr size_t DESTINATION_AT = 16;
constexpr size_t PORTS_AT = 20;
constexpr size_t UDP_LENGTH_AT = 24;
constexpr uint8_t VERSION_AND_LENGTH = 0x45;

/// Both headers as plain bytes, which ns-3's own classes would write a field at a time.
struct DatagramHeaders : Header
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::station::DatagramHeaders")
                                .SetParent<Header>()
                                .SetGroupName("Station")
                                .AddConstructor<DatagramHeaders>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return bytes.size();
    }

    void Serialize(Buffer::Iterator buffer) const override
    {
        buffer.Write(bytes.data(), bytes.size());
    }

    uint32_t Deserialize(Buffer::Iterator buffer) override
    {
        buffer.Read(bytes.data(), bytes.size());
        return bytes.size();
    }

    void Print(std::ostream& stream) const override
    {
        stream << "IP and UDP";
    }

    void Put(size_t at, size_t count, uint32_t value)
    {
        for (size_t i = 0; i < count; ++i)
        {
            bytes[at + i] = value >> 8 * (count - 1 - i);
        }
    }

    std::array<uint8_t, IpStart::DATAGRAM_HEADERS_BYTES> bytes{VERSION_AND_LENGTH};
};
} // namespace

IpStart::IpStart(const Packet& packet)
{
    packet.CopyData(m_bytes.data(), m_bytes.size());
}

uint32_t
IpStart::ReadU32(size_t at) const
{
    return m_bytes[at] << 24 | m_bytes[at + 1] << 16 | m_bytes[at + 2] << 8 | m_bytes[at + 3];
}

uint8_t
IpStart::GetTos() const
{
    return m_bytes[TOS_AT];
}

uint8_t
IpStart::GetTtl() const
{
    return m_bytes[TTL_AT];
}

Ipv4Address
IpStart::GetSource() const
{
    return Ipv4Address(ReadU32(SOURCE_AT));
}

Ipv4Address
IpStart::GetDestination() const
{
    return Ipv4Address(ReadU32(DESTINATION_AT));
}

uint32_t
IpStart::GetPorts() const
{
    return ReadU32(PORTS_AT);
}

bool
IpStart::IsIcmpError() const
{
    const uint8_t type = m_bytes[PORTS_AT];
    return m_bytes[PROTOCOL_AT] == Icmpv4L4Protocol::PROT_NUMBER &&
           (type == Icmpv4Header::ICMPV4_DEST_UNREACH ||
            type == Icmpv4Header::ICMPV4_TIME_EXCEEDED);
}

bool
IpStart::IsWholeDatagram() const
{
    const bool isFragment = (ReadU32(FRAGMENT_AT) >> 16 & 0x3FFF) != 0;
    return m_bytes[PROTOCOL_AT] == UdpL4Protocol::PROT_NUMBER && !isFragment;
}

void
Datagram::AddHeaders(Packet& payload, StationId from) const
{
    const uint32_t bytes = payload.GetSize() + IpStart::DATAGRAM_HEADERS_BYTES;
    DatagramHeaders headers;
    headers.Put(TOS_AT, 1, tos);
    headers.Put(LENGTH_AT, 2, bytes);
    headers.Put(TTL_AT, 1, ttl);
    headers.Put(PROTOCOL_AT, 1, UdpL4Protocol::PROT_NUMBER);
    headers.Put(SOURCE_AT, 4, IpOf(from).Get());
    headers.Put(DESTINATION_AT, 4, IpOf(to).Get());
    headers.Put(PORTS_AT, 2, port);
    headers.Put(PORTS_AT + 2, 2, port);
    headers.Put(UDP_LENGTH_AT, 2, bytes - PORTS_AT);
    payload.AddHeader(headers);
}

} // namespace ns3::station
