#ifndef BYTE_CURSOR_H
#define BYTE_CURSOR_H

#include <cstdint>
#include <span>
#include <vector>

namespace ns3::geonet
{

using Bytes = std::vector<uint8_t>;

/// In network order. Beyond eight bytes, the first are zeros.
inline void
Append(Bytes& bytes, uint64_t value, int count)
{
    while (count-- > 0)
    {
        bytes.push_back(count < 8 ? value >> (8 * count) : 0);
    }
}

/// Reads bytes that nobody vouches for. Past their end it gives zeros, and has failed for good.
class ByteCursor
{
  public:
    explicit ByteCursor(std::span<const uint8_t> bytes)
        : m_rest(bytes)
    {
    }

    std::span<const uint8_t> Take(size_t count)
    {
        Require(count <= m_rest.size());
        const auto taken = m_rest.first(m_isSound ? count : 0);
        m_rest = m_rest.subspan(taken.size());
        return taken;
    }

    uint64_t Read(size_t count)
    {
        uint64_t value = 0;
        for (const uint8_t byte : Take(count))
        {
            value = value << 8 | byte;
        }
        return value;
    }

    void Require(bool holds)
    {
        m_isSound = m_isSound && holds;
    }

    bool IsSound() const
    {
        return m_isSound;
    }

  private:
    std::span<const uint8_t> m_rest;
    bool m_isSound{true};
};

} // namespace ns3::geonet

#endif
