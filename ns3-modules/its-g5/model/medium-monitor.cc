#include "medium-monitor.h"

#include <algorithm>
#include <cmath>

namespace ns3::itsg5
{

void
MediumMonitor::SetBusyThreshold(double thresholdMw)
{
    m_thresholdMw = thresholdMw;
}

int64_t
MediumMonitor::FindQuietNs(double powerMw) const
{
    for (auto signal = m_signals.rbegin(); signal != m_signals.rend(); ++signal)
    {
        if (powerMw -= signal->powerMw; powerMw < 0)
        {
            return signal->endNs;
        }
    }
    return 0;
}

void
MediumMonitor::Advance(int64_t nowNs)
{
    // Nothing has begun since the last call, so the power has only fallen.
    const int64_t busyUntilNs = std::max(m_sendsUntilNs, FindQuietNs(m_thresholdMw));
    m_busyNs += std::clamp(busyUntilNs, m_advancedToNs, nowNs) - m_advancedToNs;
    m_advancedToNs = nowNs;
}

void
MediumMonitor::AddSignal(int64_t nowNs, Signal added)
{
    Advance(nowNs);
    added.metOwnFrame = nowNs < m_sendsUntilNs;
    m_signals.insert(std::ranges::upper_bound(m_signals, added.endNs, {}, &Signal::endNs), added);
    const auto onAir = std::ranges::upper_bound(m_signals, nowNs, {}, &Signal::endNs);
    for (auto signal = onAir; signal != m_signals.end(); ++signal)
    {
        double othersMw = 0;
        for (auto other = onAir; other != m_signals.end(); ++other)
        {
            othersMw += other == signal ? 0 : other->powerMw;
        }
        signal->worstInterferenceMw = std::max(signal->worstInterferenceMw, othersMw);
    }
}

void
MediumMonitor::AddOwnFrame(int64_t nowNs, int64_t endNs)
{
    Advance(nowNs);
    m_sendsUntilNs = endNs;
    for (Signal& signal : m_signals)
    {
        signal.metOwnFrame = signal.metOwnFrame || signal.endNs > nowNs;
    }
}

MediumMonitor::Signal*
MediumMonitor::Find(uint64_t frame)
{
    const auto signal = std::ranges::find(m_signals, frame, &Signal::frame);
    return signal == m_signals.end() ? nullptr : &*signal;
}

void
MediumMonitor::Remove(int64_t nowNs, uint64_t frame)
{
    Advance(nowNs);
    std::erase_if(m_signals, [&](const Signal& signal) { return signal.frame == frame; });
}

int64_t
MediumMonitor::GetBusyNs(int64_t nowNs)
{
    Advance(nowNs);
    return m_busyNs;
}

} // namespace ns3::itsg5
