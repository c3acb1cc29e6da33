#ifndef SLOT_GRID_H
#define SLOT_GRID_H

#include "ns3/radio-frame.h"
#include "ns3/simulator.h"

/// NR's grid at 30 kHz subcarrier spacing.
namespace ns3::radio
{

using Slot = int64_t;

constexpr int64_t SLOT_NS = 500'000;
constexpr int SYMBOLS_PER_SLOT = 14;
/// A slot is decided as its guard symbol begins, so never at the instant that the next one starts.
constexpr int64_t DECIDED_AFTER_NS = SLOT_NS * (SYMBOLS_PER_SLOT - 1) / SYMBOLS_PER_SLOT;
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

} // namespace ns3::radio

#endif
