#ifndef SMALL_SCALE_TERM_H
#define SMALL_SCALE_TERM_H

#include "ns3/city-geometry.h"

namespace ns3::gemv
{

using namespace geometry;

/**
 * The standard deviation of GEMV²'s small-scale term.
 * @param withRays whether reflections and diffractions, which explain some of it, are computed
 * @param vehicleShare the density of vehicles around the link, over the highest density
 * @param coverShare the same for the ground that buildings and foliage cover
 */
double SmallScaleSigmaDb(LinkClass linkClass,
                         bool roadside,
                         bool withRays,
                         double vehicleShare,
                         double coverShare);

/// Folds one more number into a key.
inline uint64_t
MixKey(uint64_t key, uint64_t number)
{
    // The constants of SplitMix64 (Steele, Lea and Flood, 2014; variant 13 of Stafford).
    uint64_t bits = key + (number + 1) * 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

/// A standard normal value that depends on the key alone, so the order of queries cannot matter.
double NormalFromKey(uint64_t key);

/**
 * A value, very nearly standard normal, that depends on the key and on where the two ends are. When
 * they move by da and db its correlation is exp(-(da + db) / decorrelationM), as in TR 37.885.
 */
double NormalField(uint64_t key, Point a, Point b, double decorrelationM);

} // namespace ns3::gemv

#endif
