#ifndef ATTEMPT_TAG_H
#define ATTEMPT_TAG_H

#include "ns3/tag.h"

namespace ns3
{

/// Tells the recorder that a packet repeats an earlier one. It takes no room on the air.
class AttemptTag : public Tag
{
  public:
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& stream) const override;

    uint8_t attempt{1};
};

} // namespace ns3

#endif
