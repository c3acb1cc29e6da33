#ifndef RECEPTION_TAG_H
#define RECEPTION_TAG_H

#include "ns3/tag.h"

namespace ns3
{

/// What the receiver of a packet's latest radio hop measured.
class ReceptionTag : public Tag
{
  public:
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& stream) const override;

    /// The strength had the sender used its full power, so that power control does not show.
    double strengthDbm{0};
    uint32_t receiverNodeId{0};
};

} // namespace ns3

#endif
