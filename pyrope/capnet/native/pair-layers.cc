// The hidden layers of V2VNet for many pairs. many_pairs.py has the other side of `Layers`.
//
// Nine in ten values are zero after a ReLU, so only the others' rows of weights are added up. The
// rows are taken in order, so a pair's result does not depend on which others come with it.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>

#ifdef __x86_64__
#include <emmintrin.h>
#endif

// So that each part is compiled for the processor that its caller was chosen for.
#define INLINE [[gnu::always_inline]] inline

namespace
{
constexpr int WIDTH = 128;
constexpr int SPREAD_WIDTH = 32;
constexpr int PAIRS_AT_ONCE = 16;

template <int SIZE>
struct alignas(64) Row : std::array<float, SIZE>
{
};

/// Every matrix has a row for each input, and starts at a multiple of 64 bytes.
struct Layers
{
    int64_t shapeWidth;
    const Row<WIDTH>* codes;  ///< A row for each vehicle
    const Row<WIDTH>* halves; ///< Each vehicle's own part of the first layer
    const Row<WIDTH>* ofProducts;
    const Row<WIDTH>* ofShapes;
    const Row<WIDTH>* inner;
    const Row<WIDTH>* innerBias;
    const Row<SPREAD_WIDTH>* spread;
    const Row<SPREAD_WIDTH>* spreadBias;
};

struct Pairs
{
    int64_t count;
    const int64_t* first;
    const int64_t* second;
    const float* shapes;
    Row<WIDTH>* features;
    Row<SPREAD_WIDTH>* spreads; ///< Null if only the means are wanted
};

struct Places
{
    std::array<uint8_t, WIDTH> list;
    int count;
};

INLINE uint64_t
MarkPositive(const float* values)
{
    uint64_t marks = 0;
#ifdef __x86_64__
    for (int place = 0; place < 64; place += 16)
    {
        const auto four = [&](int from) {
            return _mm_castps_si128(_mm_cmpgt_ps(_mm_load_ps(values + place + from), __m128{}));
        };
        const __m128i bytes =
            _mm_packs_epi16(_mm_packs_epi32(four(0), four(4)), _mm_packs_epi32(four(8), four(12)));
        marks |= static_cast<uint64_t>(_mm_movemask_epi8(bytes)) << place;
    }
#else
    for (int place = 0; place < 64; ++place)
    {
        marks |= static_cast<uint64_t>(values[place] > 0) << place;
    }
#endif
    return marks;
}

INLINE void
FindPositive(const Row<WIDTH>& values, Places& places)
{
    int count = 0;
    for (int start = 0; start < WIDTH; start += 64)
    {
        for (uint64_t marks = MarkPositive(&values[start]); marks != 0; marks &= marks - 1)
        {
            places.list[count++] = start + std::countr_zero(marks);
        }
    }
    places.count = count;
}

/// The sums are kept in up to eight registers of LANES numbers.
template <int LANES, int SIZE>
INLINE void
Multiply(const float* values, const Places& places, const Row<SIZE>* weights, Row<SIZE>& product)
{
    using Lanes [[gnu::vector_size(LANES * sizeof(float)), gnu::may_alias]] = float;
    constexpr int REGISTERS = std::min(8, SIZE / LANES);
    for (int from = 0; from < SIZE; from += REGISTERS * LANES)
    {
        Lanes sums[REGISTERS];
#pragma GCC unroll 8
        for (Lanes& sum : sums)
        {
            sum = Lanes{};
        }
        for (int entry = 0; entry < places.count; ++entry)
        {
            const uint8_t place = places.list[entry];
            const Lanes* row = reinterpret_cast<const Lanes*>(&weights[place][from]);
#pragma GCC unroll 8
            for (int part = 0; part < REGISTERS; ++part)
            {
                sums[part] += values[place] * row[part];
            }
        }
#pragma GCC unroll 8
        for (int part = 0; part < REGISTERS; ++part)
        {
            reinterpret_cast<Lanes*>(&product[from])[part] = sums[part];
        }
    }
}

template <int LANES, int SIZE>
INLINE void
RunLayer(const Row<WIDTH>& inputs, const Row<SIZE>* weights, const Row<SIZE>& bias, Row<SIZE>& out)
{
    Places places;
    FindPositive(inputs, places);
    Row<SIZE> sums;
    Multiply<LANES>(inputs.data(), places, weights, sums);
    for (int i = 0; i < SIZE; ++i)
    {
        out[i] = std::max(sums[i] + bias[i], 0.0F);
    }
}

/// Completes the first layer, of which `entry` holds the part that comes from the pair's shape.
template <int LANES>
INLINE void
AddVehicles(const Layers& net, int64_t a, int64_t b, Row<WIDTH>& entry)
{
    Row<WIDTH> products;
    for (int i = 0; i < WIDTH; ++i)
    {
        products[i] = net.codes[a][i] * net.codes[b][i];
    }
    Places places;
    FindPositive(products, places);
    Row<WIDTH> fromProducts;
    Multiply<LANES>(products.data(), places, net.ofProducts, fromProducts);
    for (int i = 0; i < WIDTH; ++i)
    {
        entry[i] = fromProducts[i] + entry[i] + (net.halves[a][i] + net.halves[b][i]);
    }
}

template <int LANES>
INLINE void
Run(const Layers& net, const Pairs& pairs)
{
    Places everyShape{{}, static_cast<int>(net.shapeWidth)};
    std::iota(everyShape.list.begin(), everyShape.list.end(), 0);
    // A layer at a time for a few pairs, so that its weights stay in the nearest cache.
    for (int64_t start = 0; start < pairs.count; start += PAIRS_AT_ONCE)
    {
        const int64_t end = std::min(pairs.count, start + PAIRS_AT_ONCE);
        std::array<Row<WIDTH>, PAIRS_AT_ONCE> entries;
        for (int64_t pair = start; pair < end; ++pair)
        {
            const float* shape = pairs.shapes + pair * net.shapeWidth;
            Multiply<LANES>(shape, everyShape, net.ofShapes, entries[pair - start]);
        }
        for (int64_t pair = start; pair < end; ++pair)
        {
            AddVehicles<LANES>(net, pairs.first[pair], pairs.second[pair], entries[pair - start]);
        }
        for (int64_t pair = start; pair < end; ++pair)
        {
            RunLayer<LANES>(entries[pair - start], net.inner, *net.innerBias, pairs.features[pair]);
        }
        for (int64_t pair = start; pairs.spreads && pair < end; ++pair)
        {
            RunLayer<LANES>(pairs.features[pair], net.spread, *net.spreadBias, pairs.spreads[pair]);
        }
    }
}

#ifdef __x86_64__
[[gnu::target("avx512f")]] void
RunWithAvx512(const Layers& net, const Pairs& pairs)
{
    Run<16>(net, pairs);
}

[[gnu::target("avx2")]] void
RunWithAvx2(const Layers& net, const Pairs& pairs)
{
    Run<8>(net, pairs);
}
#endif
} // namespace

/**
 * Fills each pair's row of `features` and of `spreads`: what the two last layers are given. It uses
 * the widest registers that the processor has, up to `mostLanes` numbers.
 */
extern "C" void
RunPairLayers(const Layers* net, const Pairs* pairs, int mostLanes)
{
#ifdef __x86_64__
    if (mostLanes >= 16 && __builtin_cpu_supports("avx512f"))
    {
        return RunWithAvx512(*net, *pairs);
    }
    if (mostLanes >= 8 && __builtin_cpu_supports("avx2"))
    {
        return RunWithAvx2(*net, *pairs);
    }
#endif
    Run<4>(*net, *pairs);
}
