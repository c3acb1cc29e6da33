#include "small-scale-term.h"

#include <array>
#include <numbers>

namespace ns3::gemv
{
namespace
{
struct SigmaRange
{
    double leastDb;
    double mostDb;
};

// GEMV² 1.2, in the order of LinkClass.
constexpr std::array<SigmaRange, 4> V2V_SIGMA{{{3.3, 5.2}, {3.8, 5.3}, {4.1, 6.8}, {4.1, 6.8}}};
constexpr std::array<SigmaRange, 4> V2I_SIGMA{{{1.0, 3.4}, {1.0, 4.2}, {1.5, 3.3}, {1.9, 4.7}}};

double
OpenUnitInterval(uint64_t bits)
{
    return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52;
}
} // namespace

double
SmallScaleSigmaDb(LinkClass linkClass,
                  bool roadside,
                  bool withRays,
                  double vehicleShare,
                  double coverShare)
{
    SigmaRange range = (roadside ? V2I_SIGMA : V2V_SIGMA)[static_cast<size_t>(linkClass)];
    if (withRays && !roadside && linkClass == LinkClass::NLOSB)
    {
        range.leastDb = 0;
    }
    const double clutter =
        std::sqrt(std::min(1.0, vehicleShare)) + std::sqrt(std::min(1.0, coverShare));
    return range.leastDb + (range.mostDb - range.leastDb) * clutter / 2;
}

double
NormalFromKey(uint64_t key)
{
    const double radius = std::sqrt(-2 * std::log(OpenUnitInterval(MixKey(key, 0))));
    return radius * std::cos(2 * std::numbers::pi * OpenUnitInterval(MixKey(key, 1)));
}

double
NormalField(uint64_t key, Point a, Point b, double decorrelationM)
{
    // A sum of plane waves, drawn from the spectrum of the exponential correlation. Unlike a filter
    // it has no state, so it does not matter when or how often a link is asked for.
    constexpr int WAVES = 32;
    uint64_t draws = 0;
    const auto uniform = [&] { return OpenUnitInterval(MixKey(key, draws++)); };
    double sum = 0;
    for (int wave = 0; wave < WAVES; ++wave)
    {
        double phaseRad = 2 * std::numbers::pi * uniform();
        for (const Point& end : {a, b})
        {
            const double tail = uniform();
            const double wavenumberPerM = std::sqrt(1 / (tail * tail) - 1) / decorrelationM;
            const double angleRad = 2 * std::numbers::pi * uniform();
            phaseRad += wavenumberPerM * Dot(end, {std::cos(angleRad), std::sin(angleRad)});
        }
        sum += std::cos(phaseRad);
    }
    return sum * std::sqrt(2.0 / WAVES);
}

} // namespace ns3::gemv
