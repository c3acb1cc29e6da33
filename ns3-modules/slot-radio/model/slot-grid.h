#ifndef SLOT_GRID_H
#define SLOT_GRID_H

#include "ns3/radio-frame.h"
#include "ns3/simulator.h"

#include <cmath>

/// NR's grid at 30 kHz subcarrier spacing, and power in both its units.
namespace ns3::radio
{

using Slot = int64_t;

constexpr int64_t SLOT_NS = 500'000;
constexpr int SYMBOLS_PER_SLOT = 14;
/// A slot is decided as its guard symbol begins, so never at the instant that the next one starts.
constexpr int64_t DECIDED_AFTER_NS = SLOT_NS * (SYMBOLS_PER_SLOT - 1) / SYMBOLS_PER_SLOT;
constexpr double THERMAL_NOISE_DBM_PER_HZ = -174;
constexpr uint16_t MOST_PRBS = 273;
constexpr double PRB_HZ = 360e3;

inline Time
StartOf(Slot slot)
{
    return NanoSeconds(slot * SLOT_NS);
}

inline Slot
SlotsIn(const Time& duration)
{
    return duration.GetNanoSeconds() / SLOT_NS;
}

inline Slot
CurrentSlot()
{
    return SlotsIn(Simulator::Now());
}

inline double
ToDb(double linear)
{
    return 10 * std::log10(linear);
}

inline double
FromDb(double decibels)
{
    return std::exp(decibels * (M_LN10 / 10));
}

} // namespace ns3::radio

#endif
