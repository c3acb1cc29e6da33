#ifndef AWARENESS_HEADER_H
#define AWARENESS_HEADER_H

#include "ns3/header.h"
#include "ns3/nstime.h"
#include "ns3/vector.h"

namespace ns3
{

/// The start of a beacon's UDP payload. The rest is padding.
class AwarenessHeader : public Header
{
  public:
    static constexpr uint16_t PORT = 50403;

    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator buffer) const override;
    uint32_t Deserialize(Buffer::Iterator buffer) override;
    void Print(std::ostream& stream) const override;

    Time generatedAt;
    Vector2D positionM;   ///< To the centimetre
    Vector2D velocityMps; ///< To the centimetre a second
};

} // namespace ns3

#endif
