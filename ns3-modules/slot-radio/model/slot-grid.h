#ifndef SLOT_GRID_H
#define SLOT_GRID_H

#include "numerology.h"

#include "ns3/radio-frame.h"

/// NR's grid at 30 kHz subcarrier spacing (TS 38.211 4.3.2), on which the sidelink and Uu count.
namespace ns3::radio
{

constexpr Numerology NR_30_KHZ{500'000, 14, 360e3};
constexpr uint16_t MOST_PRBS = 273;

inline Time
StartOf(Slot slot)
{
    return NR_30_KHZ.StartOf(slot);
}

inline Slot
SlotsIn(const Time& duration)
{
    return NR_30_KHZ.SlotsIn(duration);
}

inline Slot
CurrentSlot()
{
    return SlotsIn(Simulator::Now());
}

} // namespace ns3::radio

#endif
