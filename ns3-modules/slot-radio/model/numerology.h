#ifndef NUMEROLOGY_H
#define NUMEROLOGY_H

#include "ns3/simulator.h"

namespace ns3::radio
{

using Slot = int64_t;

/// A carrier's grid in time and frequency. LTE's subframe is a slot here.
struct Numerology
{
    int64_t slotNs;
    int symbolsPerSlot;
    double prbHz;

    Time StartOf(Slot slot) const
    {
        return NanoSeconds(slot * slotNs);
    }

    Slot SlotsIn(const Time& duration) const
    {
        return duration.GetNanoSeconds() / slotNs;
    }

    /// As the guard symbol begins, so never at the instant at which the next slot starts.
    Time GetDecisionTime() const
    {
        return NanoSeconds(slotNs * (symbolsPerSlot - 1) / symbolsPerSlot);
    }
};

} // namespace ns3::radio

#endif
