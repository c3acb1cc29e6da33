#ifndef VECTORISED_H
#define VECTORISED_H

// Without fused multiply-add, so that every processor gives the same sums.
#ifdef __x86_64__
#define WITH_AVX2_IF_THERE __attribute__((target_clones("avx2", "default")))
#else
#define WITH_AVX2_IF_THERE
#endif

#endif
