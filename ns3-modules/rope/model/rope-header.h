#ifndef ROPE_HEADER_H
#define ROPE_HEADER_H

#include "rope-messages.h"

#include "ns3/header.h"

namespace ns3
{

/// A ROPE message as a UDP payload. Its type is the first byte, and numbers are big-endian.
class RopeHeader : public Header
{
  public:
    RopeHeader() = default;
    explicit RopeHeader(rope::Message message);

    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator buffer) const override;
    uint32_t Deserialize(Buffer::Iterator buffer) override;
    void Print(std::ostream& stream) const override;

    rope::Message message;
};

} // namespace ns3

#endif
