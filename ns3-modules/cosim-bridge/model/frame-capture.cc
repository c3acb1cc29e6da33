#include "frame-capture.h"

#include "ns3/ether-type-header.h"
#include "ns3/station-net-device.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace ns3::bridge
{
namespace
{
constexpr uint32_t ENHANCED_PACKET_BLOCK = 6;
constexpr uint32_t BLOCK_OVERHEAD_BYTES = 32;
constexpr uint16_t PPI_OWN_FIELD = 52000; // In the range left to vendors
constexpr uint8_t PPI_ALIGNED = 1;        // The flag for fields that are padded to 32 bits
constexpr uint8_t FIELD_VERSION = 1;
constexpr uint32_t FIELD_BYTES = 31;
constexpr uint32_t PPI_OVERHEAD_BYTES = 12;
constexpr uint32_t ETHERNET = 1;
constexpr uint32_t ETHERNET_BYTES = 14;
constexpr uint16_t IPV4 = 0x0800;

/// Fills memory that is already there, and zero.
class Filler
{
  public:
    explicit Filler(uint8_t* next)
        : m_next(next)
    {
    }

    void LittleEndian(uint64_t value, int count)
    {
        for (int byte = 0; byte < count; ++byte)
        {
            *m_next++ = value >> (8 * byte);
        }
    }

    uint8_t* Skip(size_t count)
    {
        return std::exchange(m_next, m_next + count);
    }

  private:
    uint8_t* m_next;
};

/// RFC 1071. ns-3 leaves it at zero, which Wireshark would show as a fault.
void
SetIpv4Checksum(uint8_t* header)
{
    constexpr int CHECKSUM_AT = 10;
    uint32_t sum = 0;
    for (int at = 0; at < 4 * (header[0] & 0xF); at += 2)
    {
        sum += at == CHECKSUM_AT ? 0 : header[at] << 8 | header[at + 1];
    }
    sum = (sum & 0xFFFF) + (sum >> 16);
    sum = ~(sum + (sum >> 16));
    header[CHECKSUM_AT] = sum >> 8;
    header[CHECKSUM_AT + 1] = sum;
}
} // namespace

void
AppendPcapngBlock(const radio::FrameRecord& frame,
                  const StationHeader& header,
                  const FrameRow& row,
                  std::vector<uint8_t>& blocks)
{
    // A piece of a packet is shown as the whole, since a piece cannot be dissected.
    const Packet& packet = frame.packet;
    const uint32_t packetBytes = packet.GetSize();
    const uint32_t headerBytes = header.GetSerializedSize();
    // Its EtherTypeHeader then falls on Ethernet's own.
    const bool namesProtocol = header.type == StationHeader::Type::NOT_IP;
    const uint32_t hiddenBytes = namesProtocol        ? headerBytes + EtherTypeHeader::BYTES
                                 : header.CarriesIp() ? headerBytes
                                                      : 0;
    const uint32_t ppiPaddingBytes = -(FIELD_BYTES + headerBytes) % 4;
    const uint32_t ppiBytes = PPI_OVERHEAD_BYTES + FIELD_BYTES + headerBytes + ppiPaddingBytes;
    const uint32_t frameBytes = ppiBytes + ETHERNET_BYTES + packetBytes - hiddenBytes;
    const uint32_t paddingBytes = -frameBytes % 4;
    const uint32_t blockBytes = BLOCK_OVERHEAD_BYTES + frameBytes + paddingBytes;
    const auto decoded =
        std::ranges::count_if(frame.receptions, [](const radio::Reception& reception) {
            return reception.outcome <= radio::Outcome::SEGMENT_DELIVERED;
        });

    blocks.resize(blocks.size() + blockBytes);
    Filler out(&blocks[blocks.size() - blockBytes]);
    const uint64_t timeNs = row.timeNs;
    for (const uint64_t word : std::initializer_list<uint64_t>{ENHANCED_PACKET_BLOCK,
                                                               blockBytes,
                                                               static_cast<uint64_t>(row.link),
                                                               timeNs >> 32,
                                                               timeNs,
                                                               frameBytes,
                                                               frameBytes})
    {
        out.LittleEndian(word, 4);
    }
    out.LittleEndian(0, 1); // PPI's version
    out.LittleEndian(PPI_ALIGNED, 1);
    out.LittleEndian(ppiBytes, 2);
    out.LittleEndian(ETHERNET, 4);
    out.LittleEndian(PPI_OWN_FIELD, 2);
    // Wireshark takes padding that is outside the last field for the start of another.
    out.LittleEndian(ppiBytes - PPI_OVERHEAD_BYTES, 2);

    out.LittleEndian(FIELD_VERSION, 1);
    out.LittleEndian(row.frame, 6);
    out.LittleEndian(row.packetId, 6);
    for (const uint8_t byte : {row.kind,
                               static_cast<uint8_t>(row.link),
                               static_cast<uint8_t>(row.outcome),
                               row.hop,
                               row.attempt,
                               row.mcs})
    {
        out.LittleEndian(byte, 1);
    }
    out.LittleEndian(row.sizeBytes, 2);
    out.LittleEndian(decoded, 2);
    out.LittleEndian(std::bit_cast<uint32_t>(row.rssDbm), 4);
    out.LittleEndian(std::bit_cast<uint32_t>(row.sinrDb), 4);
    uint8_t* field = out.Skip(headerBytes + ppiPaddingBytes);

    // The packet goes where its payload belongs; the headers are then written over its own.
    uint8_t* ethernet = out.Skip(ETHERNET_BYTES);
    uint8_t* payload = out.Skip(packetBytes - hiddenBytes);
    packet.CopyData(payload - hiddenBytes, packetBytes);
    std::memmove(field, payload - hiddenBytes, headerBytes);
    std::memset(field + headerBytes, 0, ppiPaddingBytes);
    station::MacOf(header.IsDiscovery() ? station::EVERYONE : row.rx).CopyTo(ethernet);
    station::MacOf(row.tx).CopyTo(ethernet + 6);
    if (!namesProtocol)
    {
        const uint16_t etherType = header.CarriesIp() ? IPV4 : StationNetDevice::PROTOCOL;
        ethernet[12] = etherType >> 8;
        ethernet[13] = etherType & 0xFF;
    }
    if (header.CarriesIp())
    {
        SetIpv4Checksum(payload);
    }
    out.Skip(paddingBytes);
    out.LittleEndian(blockBytes, 4);
}

} // namespace ns3::bridge
