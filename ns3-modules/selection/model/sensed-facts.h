#ifndef SENSED_FACTS_H
#define SENSED_FACTS_H

#include "ns3/pool-net-device.h"

namespace ns3::selection
{

/// The numbers of a view, in the order of cosim/plugins/selection/sensed.py.
struct Facts
{
    int64_t station;
    int64_t nowNs;
    int64_t slotNs;
    int64_t firstSlot;
    int64_t slots;
    int64_t poolSubchannels;
    int64_t subchannels;
    int64_t subchannelStep;
    int64_t periodSlots;
    int64_t bytes;
    int64_t priority;
    int64_t mcs;
    int64_t highestMcs;
    int64_t isRepeat;
    int64_t keptRow; ///< −1 for none
    int64_t keptSubchannel;
    int64_t keptSubchannels;
    double powerDbm;
    double busyRatio;
    double xM;
    double yM;
    double speedMps;
};

/// In the order of the same file.
enum Map : int64_t
{
    RESERVED_DBM,
    RSSI_MW,
    UNHEARD,
    USABLE,
    ROOM_BYTES,
    HISTORY_DBM,
};

Facts GetFacts(sidelink::SensingView& view);

/// As floats, for which there must be room.
void FillMap(sidelink::SensingView& view, Map map, float* values);

} // namespace ns3::selection

#endif
