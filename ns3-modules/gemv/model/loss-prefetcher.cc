#include "loss-prefetcher.h"

#include <pthread.h>
#include <sched.h>
#include <span>
#include <utility>

namespace ns3::gemv
{
namespace
{
constexpr size_t DEMANDS_KEPT = 10;
constexpr size_t LEAST_PAIRS = 200; // Fewer are not worth waking a thread for
} // namespace

bool
LossPrefetcher::IsWorthIt(const Demand& latest)
{
    cpu_set_t cores;
    return latest.places.size() >= LEAST_PAIRS && sched_getaffinity(0, sizeof cores, &cores) == 0 &&
           CPU_COUNT(&cores) > 1;
}

void
LossPrefetcher::Begin(std::vector<std::shared_ptr<LossTable>> tables, Demand latest)
{
    if (!m_thread.joinable())
    {
        m_thread = std::jthread([this](const std::stop_token& stop) { Work(stop); });
    }
    // The thread may have lost its core while it held the lock.
    if (const std::unique_lock lock(m_mutex, std::try_to_lock); lock)
    {
        m_demands.insert(m_demands.begin(), std::make_shared<Demand>(std::move(latest)));
        m_demands.resize(std::min(m_demands.size(), DEMANDS_KEPT));
        m_waiting = std::move(tables);
        m_hasNewer = true;
    }
    m_hasWork.notify_one();
}

void
LossPrefetcher::Work(const std::stop_token& stop)
{
    const sched_param unused{};
    pthread_setschedparam(pthread_self(), SCHED_IDLE, &unused);
    const std::stop_callback giveUp(stop, [this] { m_hasNewer = true; });
    while (!stop.stop_requested())
    {
        std::unique_lock lock(m_mutex);
        if (!m_hasWork.wait(lock, stop, [this] { return !m_waiting.empty(); }))
        {
            return;
        }
        const std::vector<std::shared_ptr<LossTable>> tables = std::exchange(m_waiting, {});
        const std::vector<std::shared_ptr<const Demand>> demands = m_demands;
        m_hasNewer = false;
        lock.unlock();
        // A link of the table in use may be needed before it is ready, so that gets only the
        // likeliest.
        tables.back()->Fill(*demands.front(), m_hasNewer);
        tables.front()->Fill(*demands.front(), m_hasNewer);
        for (const auto& demand : std::span(demands).subspan(1))
        {
            tables.back()->Fill(*demand, m_hasNewer);
        }
    }
}

} // namespace ns3::gemv
