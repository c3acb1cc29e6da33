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
        uint32_t bytes;
        double dataRateMbps;
        double draw; ///< It is decoded if its chance of being lost is no greater
        double worstInterferenceMw{0};
        bool metOwnFrame{false};
        bool isWithPhy{false}; ///< ns-3's PHY decides whether it locks on
        bool isDecoded{false}; ///< By that PHY
    };

    void SetBusyThreshold(double thresholdMw);

    /// Times only go forward.
    void AddSignal(int64_t nowNs, Signal added);
    void AddOwnFrame(int64_t nowNs, int64_t endNs);

    /// Null unless it was added, and not yet removed.
    Signal* Find(uint64_t frame);
    void Remove(int64_t nowNs, uint64_t frame);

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
