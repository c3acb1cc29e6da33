#include "random-terms.h"

#include "street-formulas.h"

#include "ns3/small-scale-term.h"

#include <map>

namespace ns3::street
{
using gemv::MixKey;

namespace
{
// Signs on a lattice, interpolated. At these three spacings together the correlation is within 0.05
// of the exponential, which no one spacing gives.
constexpr std::array SPACINGS{0.35, 1.0, 2.8};
constexpr size_t FIELDS_PER_SPACING = std::tuple_size_v<ShadowFields> / SPACINGS.size();
constexpr size_t HALF = FIELDS_PER_SPACING / 2;

/// The eight signs that a byte stands for.
const auto SIGNS = [] {
    std::array<std::array<float, HALF>, 256> table{};
    for (size_t byte = 0; byte < table.size(); ++byte)
    {
        for (size_t bit = 0; bit < HALF; ++bit)
        {
            table[byte][bit] = byte >> bit & 1 ? 1 : -1;
        }
    }
    return table;
}();
} // namespace

ShadowFields
SampleShadowFields(uint64_t key, geometry::Point place, double decorrelationM)
{
    ShadowFields fields{};
    for (size_t level = 0; level < SPACINGS.size(); ++level)
    {
        const uint64_t levelKey = MixKey(key, level);
        const geometry::Point shift{(levelKey & 255) / 256.0, (levelKey >> 8 & 255) / 256.0};
        const geometry::Point cells = place * (1 / (SPACINGS[level] * decorrelationM)) + shift;
        const geometry::Point first{std::floor(cells.x), std::floor(cells.y)};
        const std::array alongX{1 - (cells.x - first.x), cells.x - first.x};
        const std::array alongY{1 - (cells.y - first.y), cells.y - first.y};
        const double norm = std::sqrt((alongX[0] * alongX[0] + alongX[1] * alongX[1]) *
                                      (alongY[0] * alongY[0] + alongY[1] * alongY[1]));
        float* ofLevel = &fields[level * FIELDS_PER_SPACING];
        for (int corner = 0; corner < 4; ++corner)
        {
            const uint64_t signs =
                MixKey(MixKey(levelKey, static_cast<int64_t>(first.x) + (corner & 1)),
                       static_cast<int64_t>(first.y) + (corner >> 1));
            const auto weight = static_cast<float>(alongX[corner & 1] * alongY[corner >> 1] / norm);
            for (size_t field = 0; field < HALF; ++field)
            {
                ofLevel[field] += weight * SIGNS[signs & 255][field];
                ofLevel[HALF + field] += weight * SIGNS[signs >> 8 & 255][field];
            }
        }
    }
    return fields;
}

double
CombineShadowFields(const ShadowFields& a, const ShadowFields& b)
{
    // Each field meets another at the far end, so that two ends at one place have no bias.
    std::array<float, HALF> sums{};
    for (size_t first = 0; first < a.size(); first += FIELDS_PER_SPACING)
    {
        for (size_t field = 0; field < HALF; ++field)
        {
            sums[field] += a[first + field] * b[first + HALF + field] +
                           a[first + HALF + field] * b[first + field];
        }
    }
    double sum = 0;
    for (const float part : sums)
    {
        sum += part;
    }
    return sum / std::sqrt(a.size());
}

const FadingLosses&
ListNakagamiLossesDb(uint32_t m)
{
    static std::map<uint32_t, FadingLosses> known;
    const auto [entry, isNew] = known.try_emplace(m);
    for (size_t i = 0; isNew && i < entry->second.size(); ++i)
    {
        // The sum of m exponential powers is below x unless fewer than m Poisson events fall in x.
        const double above = 1 - (static_cast<double>(i) + 0.5) / entry->second.size();
        double low = 0;
        double high = 4.0 * m + 20;
        while (high - low > 1e-4 * high)
        {
            const double sum = (low + high) / 2;
            double fewer = 1;
            for (uint32_t events = m - 1; events > 0; --events)
            {
                fewer = 1 + fewer * sum / events;
            }
            (fewer * std::exp(-sum) > above ? low : high) = sum;
        }
        entry->second[i] = -Decibels(static_cast<float>(high / m));
    }
    return entry->second;
}

} // namespace ns3::street
