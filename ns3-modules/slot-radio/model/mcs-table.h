#ifndef MCS_TABLE_H
#define MCS_TABLE_H

#include <cstdint>
#include <span>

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

/// Otherwise the block error rate is within 10⁻⁹ of 0 or 1, and no draw is needed.
bool IsInDoubt(uint8_t mcs, double sinrDb);

/// Whether a draw from 0 to 1 is no less than the block error rate.
bool IsDecoded(uint8_t mcs, double sinrDb, double draw);

/**
 * The dB more that a block needs when it has only this share of the resource elements that it was
 * sized for. Its code rate rises, so it needs what the MCS of that efficiency does.
 */
double PuncturingLossDb(uint8_t mcs, double elementShare);

/// The exponential effective SINR, from the interference over the noise in equal parts of a block.
double EffectiveSinr(uint8_t mcs, double snr, std::span<const double> interference);

/// The highest MCS that loses at most a tenth of its blocks, or 0 if none does.
uint8_t HighestMcsFor(double sinrDb);

} // namespace ns3::radio

#endif
