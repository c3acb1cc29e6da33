#ifndef MCS_TABLE_H
#define MCS_TABLE_H

#include <cstdint>

namespace ns3::radio
{

constexpr uint8_t HIGHEST_MCS = 28;

/// A row of TS 38.214 table 5.1.3.1-1, with three points of its AWGN curve.
struct Mcs
{
    uint8_t bitsPerSymbol;
    uint16_t rateX1024;
    double sinrAt90PercentDb;
    double sinrAt10PercentDb;
    double sinrAt1PercentDb;
    double eesmBeta; ///< For the effective SINR of resource blocks that differ
};

const Mcs& GetMcs(uint8_t index);

double BlockErrorRate(uint8_t mcs, double sinrDb);

/// Whether a draw from 0 to 1 is no less than the block error rate.
bool IsDecoded(uint8_t mcs, double sinrDb, double draw);

/// The highest MCS that loses at most a tenth of its blocks, or 0 if none does.
uint8_t HighestMcsFor(double sinrDb);

} // namespace ns3::radio

#endif
