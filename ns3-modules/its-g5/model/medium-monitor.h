#ifndef MEDIUM_MONITOR_H
#define MEDIUM_MONITOR_H

#include <cstdint>
#include <vector>

namespace ns3::itsg5
{

/// The signals at one antenna. It gives the busy time, and what each frame met on its way.
class MediumMonitor
{
  public:
    struct Signal
    {
        uint64_t frame;
        int64_t endNs;
        double powerMw;
        double worstInterferenceMw{0};
        bool metOwnFrame{false};
        bool needsLock{false}; ///< It is received only if the radio locks on to it
        bool isLocked{false};
    };

    void SetBusyThreshold(double thresholdMw);

    /// Times only go forward.
    void AddSignal(int64_t nowNs, Signal added);
    void AddOwnFrame(int64_t nowNs, int64_t endNs);

    /// Null unless it was added, and not yet removed.
    Signal* Find(uint64_t frame);
    void Remove(int64_t nowNs, uint64_t frame);

    /// When the sum of the signals will have fallen to this, if no other begins.
    int64_t FindQuietNs(double powerMw) const;

    /// In all: while it sent, or received more than the threshold.
    int64_t GetBusyNs(int64_t nowNs);

  private:
    void Advance(int64_t nowNs);

    std::vector<Signal> m_signals; ///< By their ends
    double m_thresholdMw{0};
    int64_t m_sendsUntilNs{0};
    int64_t m_advancedToNs{0};
    int64_t m_busyNs{0};
};

} // namespace ns3::itsg5

#endif
