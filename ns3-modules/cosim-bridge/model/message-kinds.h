#ifndef MESSAGE_KINDS_H
#define MESSAGE_KINDS_H

#include "ns3/packet.h"
#include "ns3/station-header.h"

#include <map>
#include <vector>

namespace ns3
{

/// Tells a packet's kind from its first bytes. The names behind the codes are the plug-ins'.
class MessageKinds
{
  public:
    static constexpr int ANY_BYTE = -1;

    /// That of the packets which no rule fits.
    void SetOther(uint8_t code);

    /// All packets of this type of StationHeader.
    void AddFrames(uint8_t code, uint8_t type);

    /// UDP to this port, whose payload starts with this byte. The first rule that fits counts.
    void AddDatagrams(uint8_t code, uint16_t port, int firstByte);

    /// UDP or TCP to this port, and the replies from it.
    void AddApplication(uint8_t code, uint16_t port);

    /// Call for each packet in the order of sending: a fragment has the kind of the one before it.
    uint8_t Classify(const Packet& payload, StationHeader::Type type);

  private:
    struct Rule
    {
        uint8_t code;
        uint16_t port;
        int firstByte;
        bool isApplication;
    };

    uint8_t ClassifyIp(const Packet& payload) const;

    std::vector<Rule> m_rules;
    std::map<StationHeader::Type, uint8_t> m_byType;
    uint8_t m_other{0};
    uint8_t m_latest{0};
};

} // namespace ns3

#endif
