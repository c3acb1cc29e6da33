#include "stencil.h"

#include "ns3/abort.h"

#include <algorithm>
#include <cmath>

namespace ns3::its
{

Stencil::Stencil(const char* least, size_t bytes)
    : m_least(least, least + bytes)
{
}

void
Stencil::AddNumber(int64_t lastBit, int64_t least, int64_t most)
{
    m_numbers.push_back({lastBit, least, most});
}

geonet::Bytes
Stencil::Fill(const std::vector<double>& numbers) const
{
    NS_ABORT_MSG_IF(numbers.size() != m_numbers.size(), "A stencil is of another message");
    geonet::Bytes bytes = m_least;
    for (size_t place = 0; place < numbers.size(); ++place)
    {
        const auto& [lastBit, least, most] = m_numbers[place];
        const uint64_t above =
            std::clamp<int64_t>(std::llround(numbers[place]), least, most) - least;
        size_t byte = lastBit / 8;
        for (uint64_t rest = above << (7 - lastBit % 8); rest > 0; rest >>= 8)
        {
            bytes[byte--] |= rest & 0xFF;
        }
    }
    return bytes;
}

} // namespace ns3::its
