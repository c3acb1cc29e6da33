#include "ofdm.h"

#include "ns3/ofdm-phy.h"
#include "ns3/radio-frame.h"
#include "ns3/table-based-error-rate-model.h"

#include <algorithm>

namespace ns3::itsg5
{
namespace
{
constexpr std::array RATES_MBPS{3.0, 4.5, 6.0, 9.0, 12.0, 18.0, 24.0, 27.0};
constexpr int64_t PREAMBLE_NS = 40'000;
constexpr int64_t SYMBOL_NS = 8000;
constexpr int SERVICE_AND_TAIL_BITS = 22;

// ns-3 has a table for short frames and one for long, each in hundredths of a dB.
constexpr std::array<uint32_t, 2> TABLED_BYTES{32, 1458};
constexpr uint32_t LONG_FROM_BYTES = 400;
constexpr int LEAST_CENTI_DB = -1000;
constexpr int MOST_CENTI_DB = 3500;

size_t
FindRate(double dataRateMbps)
{
    const size_t place = std::ranges::find(RATES_MBPS, dataRateMbps) - RATES_MBPS.begin();
    NS_ABORT_MSG_IF(place == RATES_MBPS.size(), "DataRate must be 3, 4.5, 6, 9, 12, 18, 24 or 27");
    return place;
}

/// The logarithm of the chance that a byte arrives, by the SINR.
std::vector<double>
Tabulate(double dataRateMbps, uint32_t bytes)
{
    const auto errors = CreateObject<TableBasedErrorRateModel>();
    WifiTxVector txVector;
    txVector.SetMode(OfdmPhy::GetOfdmRate(std::llround(dataRateMbps * 1e6), 10));
    txVector.SetChannelWidth(10);
    txVector.SetPreambleType(WIFI_PREAMBLE_LONG);
    std::vector<double> logs;
    for (int centiDb = LEAST_CENTI_DB; centiDb <= MOST_CENTI_DB; ++centiDb)
    {
        const double sinr = radio::FromDb(centiDb / 100.0);
        logs.push_back(std::log(errors->GetChunkSuccessRate(txVector.GetMode(),
                                                            txVector,
                                                            sinr,
                                                            uint64_t{8} * bytes)) /
                       bytes);
    }
    return logs;
}
} // namespace

int64_t
GetDurationNs(uint32_t bytes, double dataRateMbps)
{
    const double symbols =
        std::ceil((SERVICE_AND_TAIL_BITS + 8.0 * bytes) / (8 * RATES_MBPS[FindRate(dataRateMbps)]));
    return PREAMBLE_NS + SYMBOL_NS * std::llround(symbols);
}

double
GetAckRateMbps(double dataRateMbps)
{
    return dataRateMbps >= 12 ? 12 : dataRateMbps >= 6 ? 6 : 3;
}

double
GetFrameErrorRate(double sinrDb, uint32_t bytes, double dataRateMbps)
{
    static std::array<std::array<std::vector<double>, 2>, RATES_MBPS.size()> tables;
    const bool isLong = bytes >= LONG_FROM_BYTES;
    std::vector<double>& logs = tables[FindRate(dataRateMbps)][isLong];
    if (logs.empty())
    {
        logs = Tabulate(dataRateMbps, TABLED_BYTES[isLong]);
    }
    const double centiDb = std::clamp<double>(100 * sinrDb, LEAST_CENTI_DB, MOST_CENTI_DB);
    const double log = logs[std::lround(centiDb) - LEAST_CENTI_DB];
    return log == 0 ? 0 : -std::expm1(log * bytes);
}

} // namespace ns3::itsg5
