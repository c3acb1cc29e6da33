#ifndef LANE_ARITHMETIC_H
#define LANE_ARITHMETIC_H

#include <bit>
#include <cstdint>

// Without the branches and calls of the standard library's, so that a loop can be vectorised.
namespace ns3::street
{

inline float
Least(float a, float b)
{
    return a < b ? a : b;
}

inline float
Most(float a, float b)
{
    return a > b ? a : b;
}

/// For a base of at least 1 and an exponent of at least 0. It is continuous, and right to 0.3 %.
[[gnu::always_inline]] inline float
Power(float base, float exponent)
{
    constexpr int FRACTION_BITS = 23;
    const auto bits = std::bit_cast<int32_t>(base);
    const float above = static_cast<float>(bits & ((1 << FRACTION_BITS) - 1)) * 0x1p-23F;
    // Each is a straight line between powers of two, and a cubic that is 0 at both.
    const float log2 = static_cast<float>((bits >> FRACTION_BITS) - 127) + above +
                       above * (1 - above) * (0.4229F - 0.1592F * above);
    const float scaled = log2 * exponent;
    const auto whole = static_cast<int32_t>(scaled);
    const float rest = scaled - static_cast<float>(whole);
    return std::bit_cast<float>((whole + 127) << FRACTION_BITS) *
           (1 + rest - rest * (1 - rest) * (0.3044F + 0.0782F * rest));
}

} // namespace ns3::street

#endif
