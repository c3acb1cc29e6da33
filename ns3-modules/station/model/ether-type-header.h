#ifndef ETHER_TYPE_HEADER_H
#define ETHER_TYPE_HEADER_H

#include "ns3/header.h"

namespace ns3
{

/// Names the protocol of a packet that is not IP's.
struct EtherTypeHeader : Header
{
    static constexpr uint32_t BYTES = 2;

    static TypeId GetTypeId()
    {
        static const TypeId tid =
            TypeId("ns3::EtherTypeHeader").SetParent<Header>().AddConstructor<EtherTypeHeader>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return BYTES;
    }

    void Serialize(Buffer::Iterator buffer) const override
    {
        buffer.WriteHtonU16(etherType);
    }

    uint32_t Deserialize(Buffer::Iterator buffer) override
    {
        etherType = buffer.ReadNtohU16();
        return BYTES;
    }

    void Print(std::ostream& stream) const override
    {
        stream << "protocol " << etherType;
    }

    uint16_t etherType{0};
};

} // namespace ns3

#endif
