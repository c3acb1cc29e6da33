#include "message-kinds.h"

#include "kind-tag.h"

#include "ns3/tcp-l4-protocol.h"
#include "ns3/udp-l4-protocol.h"

#include <array>

namespace ns3
{

void
MessageKinds::SetOther(uint8_t code)
{
    m_other = code;
}

void
MessageKinds::AddFrames(uint8_t code, uint8_t type)
{
    m_byType[static_cast<StationHeader::Type>(type)] = code;
}

void
MessageKinds::AddDatagrams(uint8_t code, uint16_t port, int firstByte)
{
    m_rules.push_back({code, port, firstByte, false});
}

void
MessageKinds::AddApplication(uint8_t code, uint16_t port)
{
    m_rules.push_back({code, port, ANY_BYTE, true});
}

uint8_t
MessageKinds::Classify(const Packet& payload, StationHeader::Type type)
{
    if (type == StationHeader::Type::DATA || type == StationHeader::Type::CONTROL)
    {
        return m_latest = ClassifyIp(payload);
    }
    if (KindTag tag; payload.PeekPacketTag(tag))
    {
        return tag.code;
    }
    const auto kind = m_byType.find(type);
    return kind == m_byType.end() ? m_other : kind->second;
}

uint8_t
MessageKinds::ClassifyIp(const Packet& payload) const
{
    // ns-3 sends no IP options, so the transport header is always at byte 20.
    constexpr size_t FRAGMENT_AT = 6;
    constexpr size_t PROTOCOL_AT = 9;
    constexpr size_t SOURCE_PORT_AT = 20;
    constexpr size_t DESTINATION_PORT_AT = 22;
    constexpr size_t UDP_PAYLOAD_AT = 28;
    constexpr int FIRST_EPHEMERAL_PORT = 49152; // Any client may be given one of these
    std::array<uint8_t, UDP_PAYLOAD_AT + 1> bytes{};
    const bool hasPayload = payload.CopyData(bytes.data(), bytes.size()) == bytes.size();
    const auto wordAt = [&](size_t at) { return bytes[at] << 8 | bytes[at + 1]; };
    if ((wordAt(FRAGMENT_AT) & 0x1FFF) != 0)
    {
        return m_latest;
    }
    const bool udp = bytes[PROTOCOL_AT] == UdpL4Protocol::PROT_NUMBER;
    if (!udp && bytes[PROTOCOL_AT] != TcpL4Protocol::PROT_NUMBER)
    {
        return m_other;
    }
    uint8_t ofReply = m_other;
    for (const Rule& rule : m_rules)
    {
        const bool startsRight =
            rule.firstByte == ANY_BYTE || (hasPayload && rule.firstByte == bytes.back());
        if (rule.port == wordAt(DESTINATION_PORT_AT) && (udp || rule.isApplication) && startsRight)
        {
            return rule.code;
        }
        if (rule.isApplication && rule.port == wordAt(SOURCE_PORT_AT) &&
            rule.port < FIRST_EPHEMERAL_PORT)
        {
            ofReply = rule.code;
        }
    }
    return ofReply;
}

} // namespace ns3
