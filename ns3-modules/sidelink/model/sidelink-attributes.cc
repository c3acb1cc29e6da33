#include "sidelink-net-device.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mcs-table.h"
#include "ns3/uinteger.h"

namespace ns3
{
using radio::HIGHEST_MCS;

NS_OBJECT_ENSURE_REGISTERED(SidelinkNetDevice);

TypeId
SidelinkNetDevice::GetTypeId()
{
    using Self = SidelinkNetDevice;
    static TypeId tid =
        TypeId("ns3::SidelinkNetDevice")
            .SetParent<PoolNetDevice>()
            .SetGroupName("Sidelink")
            .AddConstructor<Self>()
            .AddAttribute("Mcs",
                          "The MCS by which the number of subchannels is chosen.",
                          UintegerValue(13),
                          MakeUintegerAccessor(&Self::m_mcs),
                          MakeUintegerChecker<uint8_t>(0, HIGHEST_MCS))
            .AddAttribute("ControlMcs",
                          "The highest MCS of a block that carries control.",
                          UintegerValue(9),
                          MakeUintegerAccessor(&Self::m_controlMcs),
                          MakeUintegerChecker<uint8_t>(0, HIGHEST_MCS))
            .AddAttribute("LowerMcsToFill",
                          "Whether a block takes the lowest MCS that fits, in place of padding.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_lowerMcsToFill),
                          MakeBooleanChecker())
            .AddAttribute("AlignResources",
                          "Whether a resource of L subchannels starts only at multiples of L.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::m_alignResources),
                          MakeBooleanChecker())
            .AddAttribute("ProcessingSlots",
                          "T1: the slots from a selection to its first candidate.",
                          UintegerValue(2),
                          MakeUintegerAccessor(&Self::m_processingSlots),
                          MakeUintegerChecker<uint8_t>(1, 5))
            .AddAttribute(
                "ControlWindow",
                "T2 for control traffic: the time from a selection to its last candidate.",
                TimeValue(MilliSeconds(5)),
                MakeTimeAccessor(&Self::m_controlWindow),
                MakeTimeChecker(MilliSeconds(3), Seconds(1)))
            .AddAttribute("DataWindow",
                          "T2 for other traffic.",
                          TimeValue(MilliSeconds(16)),
                          MakeTimeAccessor(&Self::m_dataWindow),
                          MakeTimeChecker(MilliSeconds(3), Seconds(1)))
            .AddAttribute("Sensing",
                          "Whether to avoid what others have reserved, or to select at random.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::SetSensing, &Self::IsSensing),
                          MakeBooleanChecker())
            .AddAttribute("SensingWindow",
                          "T0: how long a control message is remembered.",
                          TimeValue(MilliSeconds(1100)),
                          MakeTimeAccessor(&Self::m_sensingWindow),
                          MakeTimeChecker(MilliSeconds(1), MilliSeconds(1100)))
            .AddAttribute("RsrpThreshold",
                          "The RSRP in dBm above which a reservation is respected at first.",
                          DoubleValue(-128),
                          MakeDoubleAccessor(&Self::m_rsrpThresholdDbm),
                          MakeDoubleChecker<double>(-200, 0))
            .AddAttribute("MinCandidateShare",
                          "X: the threshold rises until this share of the candidates is left.",
                          DoubleValue(0.2),
                          MakeDoubleAccessor(&Self::m_leastCandidateShare),
                          MakeDoubleChecker<double>(0.01, 1))
            .AddAttribute("ReserveRetransmission",
                          "Whether a unicast block announces the resource for its next attempt.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_reserveRetransmission),
                          MakeBooleanChecker())
            .AddAttribute("ReservationInterval",
                          "If not 0, all data gets semi-persistent grants of this period.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&Self::m_reservationInterval),
                          MakeTimeChecker(Time(0), Seconds(1)))
            .AddAttribute("KeepProbability",
                          "The chance that a semi-persistent grant is kept when its counter ends.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_keepProbability),
                          MakeDoubleChecker<double>(0, 0.8))
            .AddAttribute("SemiPersistent",
                          "Whether periodic data gets semi-persistent grants of its own period.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_semiPersistent),
                          MakeBooleanChecker())
            .AddAttribute("ReselectAfter",
                          "The unused turns after which a semi-persistent grant is given up.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&Self::m_mostUnusedTurns),
                          MakeUintegerChecker<uint8_t>(1, 9))
            .AddAttribute("BroadcastWindow",
                          "T2 for a periodic broadcast, unless its period is shorter.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&Self::m_broadcastWindow),
                          MakeTimeChecker(MilliSeconds(3), Seconds(1)))
            .AddAttribute("FixedBroadcastFormat",
                          "Whether a periodic broadcast keeps Mcs, and is aligned.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_fixedBroadcastFormat),
                          MakeBooleanChecker())
            .AddAttribute("Reevaluation",
                          "Whether a resource that is not yet announced is checked before its use.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_reevaluation),
                          MakeBooleanChecker())
            .AddAttribute("Preemption",
                          "Whether an announced resource is given up to a higher priority.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_preemption),
                          MakeBooleanChecker())
            .AddAttribute("BlindRepeats",
                          "How often a broadcast of data is sent again, with no feedback.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&Self::m_blindRepeats),
                          MakeUintegerChecker<uint8_t>(0, 31))
            .AddAttribute(
                "NackRange",
                "If not 0, a broadcast of data is a groupcast: it is sent again if a radio "
                "within so many metres cannot decode it.",
                DoubleValue(0),
                MakeDoubleAccessor(&Self::m_nackRangeM),
                MakeDoubleChecker<double>(0, 1000));
    return tid;
}

} // namespace ns3
