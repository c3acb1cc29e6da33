#ifndef RANDOM_TERMS_H
#define RANDOM_TERMS_H

#include "ns3/plane-geometry.h"

#include <array>
#include <cstdint>

namespace ns3::street
{

/// Independent random fields at one place, each of unit variance.
using ShadowFields = std::array<float, 48>;

/// A function of the key and the place alone, and continuous in the place.
ShadowFields SampleShadowFields(uint64_t key, geometry::Point place, double decorrelationM);

/**
 * Very nearly standard normal, and the same both ways. When one end moves by d its correlation is
 * near exp(-d / decorrelationM), whichever vehicle is there.
 */
double CombineShadowFields(const ShadowFields& a, const ShadowFields& b);

/// Equally likely losses in dB of Nakagami fading with a mean power of 1: `m` Rayleigh branches.
using FadingLosses = std::array<float, 4096>;
const FadingLosses& ListNakagamiLossesDb(uint32_t m);

} // namespace ns3::street

#endif
