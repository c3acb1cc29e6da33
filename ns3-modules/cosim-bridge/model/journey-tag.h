#ifndef JOURNEY_TAG_H
#define JOURNEY_TAG_H

#include "ns3/tag.h"

namespace ns3
{

/// Lets the recorder know a packet again at every hop. It takes no room on the air.
class JourneyTag : public Tag
{
  public:
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& stream) const override;

    int64_t packetId{0};
    int64_t sentNs{0};
    uint8_t kind{0};
};

} // namespace ns3

#endif
