#ifndef SIDELINK_EXPERIMENTS_H
#define SIDELINK_EXPERIMENTS_H

#include <cstdint>
#include <vector>

namespace ns3::validation
{

/// Shares of all pairs of a packet and a listener.
struct LossShares
{
    double halfDuplex;
    double collision;
};

/// Terminals that hear each other equally each broadcast once a round, at random in a window.
LossShares MeasureRandomSelection(uint32_t terminals,
                                  uint32_t windowSlots,
                                  uint8_t subchannels,
                                  uint32_t rounds);

struct Duel
{
    std::vector<int> nearOutcomes; ///< radio::Outcome at the listener, by round
    std::vector<int> farOutcomes;
};

/// A near and a far terminal broadcast in a pool so small that they often meet.
Duel MeasureDuel(bool nearSendsFirst, uint32_t rounds);

} // namespace ns3::validation

#endif
