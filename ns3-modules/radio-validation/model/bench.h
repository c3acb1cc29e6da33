#ifndef BENCH_H
#define BENCH_H

#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"

/// Experiments on the radios alone, whose results `cosim validate` compares with outside numbers.
namespace ns3::validation
{

constexpr uint16_t PROTOCOL = 0x88B6; ///< IEEE 802's second local experimental EtherType

/// One experiment's simulator: seeded at the start, and emptied at the end.
class Bench
{
  public:
    explicit Bench(uint64_t seed);
    ~Bench();
    Bench(const Bench&) = delete;
    Bench& operator=(const Bench&) = delete;

    static NodeContainer PlaceInLine(const std::vector<double>& xM);
    static Ptr<PropagationLossModel> MakeFreeSpace();
    static void RunFor(Time duration);
};

} // namespace ns3::validation

#endif
