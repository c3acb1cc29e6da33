#ifndef PLAIN_TAG_H
#define PLAIN_TAG_H

#include "ns3/nstime.h"
#include "ns3/tag.h"

#include <tuple>

namespace ns3
{

/// A tag of plain values. `Self` has its TypeId's NAME, and a Tie that gives its members.
template <typename Self>
class PlainTag : public Tag
{
    friend Self;
    PlainTag() = default;

    auto Read() const
    {
        return Self::Tie(static_cast<const Self&>(*this));
    }

  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = [] {
            TypeId known; // cppyy compiles a copy of this function, with its own statics
            return TypeId::LookupByNameFailSafe(Self::NAME, &known)
                       ? known
                       : TypeId(Self::NAME).SetParent<Tag>().template AddConstructor<Self>();
        }();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return std::apply([](const auto&... value) { return (sizeof value + ...); }, Read());
    }

    void Serialize(TagBuffer buffer) const override
    {
        std::apply(
            [&](const auto&... value) {
                (buffer.Write(reinterpret_cast<const uint8_t*>(&value), sizeof value), ...);
            },
            Read());
    }

    void Deserialize(TagBuffer buffer) override
    {
        std::apply(
            [&](auto&... value) {
                (buffer.Read(reinterpret_cast<uint8_t*>(&value), sizeof value), ...);
            },
            Self::Tie(static_cast<Self&>(*this)));
    }

    void Print(std::ostream& stream) const override
    {
        std::apply([&](const auto&... value) { ((stream << value << ' '), ...); }, Read());
    }
};

} // namespace ns3

#endif
