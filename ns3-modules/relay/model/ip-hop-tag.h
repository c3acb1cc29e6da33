#ifndef IP_HOP_TAG_H
#define IP_HOP_TAG_H

#include "relay-address.h"

#include "ns3/tag.h"

namespace ns3
{

/// On a packet that IP forwards, so that its hops make one journey. It takes no room on the air.
class IpHopTag : public Tag
{
  public:
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& stream) const override;

    relay::StationId source{relay::NOBODY};
    relay::StationId destination{relay::NOBODY};
    uint8_t hopsDone{0};
};

} // namespace ns3

#endif
