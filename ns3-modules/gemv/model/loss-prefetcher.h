#ifndef LOSS_PREFETCHER_H
#define LOSS_PREFETCHER_H

#include "loss-table.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace ns3::gemv
{

/**
 * On a core that is idle, fills tables with the pairs that the last few were asked for. The
 * simulation never waits for it.
 */
class LossPrefetcher
{
  public:
    /// Whether there is a second core, and enough for it to do.
    static bool IsWorthIt(const Demand& latest);

    /// Takes the table in use and perhaps the next, and what the one before was asked for.
    void Begin(std::vector<std::shared_ptr<LossTable>> tables, Demand latest);

  private:
    void Work(const std::stop_token& stop);

    std::mutex m_mutex;
    std::condition_variable_any m_hasWork;
    std::vector<std::shared_ptr<LossTable>> m_waiting;
    std::vector<std::shared_ptr<const Demand>> m_demands; ///< The latest first
    std::atomic<bool> m_hasNewer{false};                  ///< Than what the thread is filling
    std::jthread m_thread;                                ///< Last, so that it ends first
};

} // namespace ns3::gemv

#endif
