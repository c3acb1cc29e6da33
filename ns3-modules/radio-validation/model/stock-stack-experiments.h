#ifndef STOCK_STACK_EXPERIMENTS_H
#define STOCK_STACK_EXPERIMENTS_H

#include <cstdint>
#include <string>

/// ns-3's own protocols and applications over our devices, with nothing of ours above them.
namespace ns3::validation
{

struct StackResult
{
    uint32_t echoesReturned{0};
    uint64_t tcpBytesReceived{0};
    uint32_t hops{0}; ///< That the echoes took, by their time to live
};

/**
 * Runs UDP echo and then a TCP transfer between two ends.
 * @param setUp "uu" or "sidelink" for one hop; "aodv" or "olsr" for four terminals in a line on the
 *        sidelink, each of which hears only its neighbours
 */
StackResult RunStockStack(const std::string& setUp, uint32_t echoes, uint32_t tcpBytes);

} // namespace ns3::validation

#endif
