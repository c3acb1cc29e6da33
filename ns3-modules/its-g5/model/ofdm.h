#ifndef ITS_G5_OFDM_H
#define ITS_G5_OFDM_H

#include <cstdint>

/// IEEE 802.11's OFDM PHY in 10 MHz.
namespace ns3::itsg5
{

constexpr int64_t SLOT_NS = 13'000;
constexpr int64_t SIFS_NS = 32'000;
constexpr int64_t DETECTION_NS = 4000; ///< From a frame's start until a receiver knows of it
constexpr uint32_t ACK_BYTES = 14;

/// Aborts on a rate that a channel of 10 MHz does not have.
int64_t GetDurationNs(uint32_t bytes, double dataRateMbps);

/// The highest mandatory rate that is no higher.
double GetAckRateMbps(double dataRateMbps);

/// By ns-3's table for AWGN.
double GetFrameErrorRate(double sinrDb, uint32_t bytes, double dataRateMbps);

} // namespace ns3::itsg5

#endif
