#include "frame-capture.h"

#include "ns3/ipv4-header.h"
#include "ns3/relay-endpoint.h"

#include <algorithm>
#include <bit>

namespace ns3::bridge
{
namespace
{
constexpr uint32_t ENHANCED_PACKET_BLOCK = 6;
constexpr uint32_t BLOCK_OVERHEAD_BYTES = 32;
constexpr uint16_t PPI_OWN_FIELD = 52000; // In the range left to vendors
constexpr uint8_t FIELD_VERSION = 1;
constexpr uint32_t FIELD_BYTES = 31;
constexpr uint32_t PPI_OVERHEAD_BYTES = 12;
constexpr uint32_t ETHERNET = 1;
constexpr uint32_t ETHERNET_BYTES = 14;
constexpr uint16_t IPV4 = 0x0800;

class Appender
{
  public:
    explicit Appender(std::vector<uint8_t>& bytes)
        : m_bytes(bytes)
    {
    }

    void LittleEndian(uint64_t value, int count)
    {
        for (int byte = 0; byte < count; ++byte)
        {
            m_bytes.push_back(value >> (8 * byte));
        }
    }

    uint8_t* Reserve(size_t count)
    {
        m_bytes.resize(m_bytes.size() + count);
        return m_bytes.data() + m_bytes.size() - count;
    }

  private:
    std::vector<uint8_t>& m_bytes;
};
} // namespace

void
AppendPcapngBlock(const radio::Frame& frame, const FrameRow& row, std::vector<uint8_t>& blocks)
{
    // A piece of a packet is shown as the whole, since a piece cannot be dissected.
    const Packet& packet = *frame.segment.sdu->packet;
    const Ptr<Packet> payload = packet.Copy();
    RelayHeader relay;
    const uint32_t relayBytes = payload->PeekHeader(relay);
    if (!relay.IsDiscovery())
    {
        Ipv4Header ip;
        payload->RemoveAtStart(relayBytes);
        payload->RemoveHeader(ip);
        ip.EnableChecksum();
        payload->AddHeader(ip);
    }
    const uint32_t ppiBytes = PPI_OVERHEAD_BYTES + FIELD_BYTES + relayBytes;
    const uint32_t frameBytes = ppiBytes + ETHERNET_BYTES + payload->GetSize();
    const uint32_t paddingBytes = -frameBytes % 4;
    const uint32_t blockBytes = BLOCK_OVERHEAD_BYTES + frameBytes + paddingBytes;
    const auto decoded =
        std::ranges::count_if(frame.receptions, [](const radio::Reception& reception) {
            return reception.outcome <= radio::Outcome::SEGMENT_DELIVERED;
        });

    Appender out(blocks);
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
    out.LittleEndian(0, 2); // PPI's version and flags
    out.LittleEndian(ppiBytes, 2);
    out.LittleEndian(ETHERNET, 4);
    out.LittleEndian(PPI_OWN_FIELD, 2);
    out.LittleEndian(FIELD_BYTES + relayBytes, 2);

    out.LittleEndian(FIELD_VERSION, 1);
    out.LittleEndian(row.frame, 6);
    out.LittleEndian(row.packetId, 6);
    for (const uint8_t byte : {static_cast<uint8_t>(row.kind),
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
    packet.CopyData(out.Reserve(relayBytes), relayBytes);

    relay::MacOf(relay.IsDiscovery() ? relay::EVERYONE : row.rx).CopyTo(out.Reserve(6));
    relay::MacOf(row.tx).CopyTo(out.Reserve(6));
    const uint16_t etherType = relay.IsDiscovery() ? RelayEndpoint::PROTOCOL : IPV4;
    out.LittleEndian(etherType >> 8, 1);
    out.LittleEndian(etherType, 1);
    payload->CopyData(out.Reserve(payload->GetSize()), payload->GetSize());
    out.Reserve(paddingBytes);
    out.LittleEndian(blockBytes, 4);
}

} // namespace ns3::bridge
