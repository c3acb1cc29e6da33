#ifndef SMALL_SCALE_TERM_H
#define SMALL_SCALE_TERM_H

#include "gemv-environment.h"

namespace ns3::gemv
{

/**
 * The standard deviation of GEMV²'s small-scale term.
 * @param vehicleShare the density of vehicles around the link, over the highest density
 * @param coverShare the same for the ground that buildings and foliage cover
 */
double SmallScaleSigmaDb(LinkClass linkClass,
                         bool roadside,
                         double vehicleShare,
                         double coverShare);

/// Folds one more number into a key.
uint64_t MixKey(uint64_t key, uint64_t number);

/// A standard normal value that depends on the key alone, so the order of queries cannot matter.
double NormalFromKey(uint64_t key);

} // namespace ns3::gemv

#endif
