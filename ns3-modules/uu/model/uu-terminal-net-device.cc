#include "uu-terminal-net-device.h"

#include "ns3/log.h"

#include "link-adaptation.h"
#include "uu-base-station-net-device.h"

#include "ns3/double.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Uu");
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(UuTerminalNetDevice);

namespace
{
constexpr double NO_SIGNAL_DB = -1000;
constexpr double INTERFERENCE_WEIGHT = 0.25;
constexpr Slot UPLINK_REPEAT_SLOTS = 4;   // Decoding, a new grant, and K2
constexpr Slot FEEDBACK_DELAY_SLOTS = 2;  // K1
constexpr Slot DOWNLINK_REPEAT_SLOTS = 2; // From the feedback on

/// Of the newest measurement. Terminals seldom differ in it, and Time's seconds are slow to get.
double
FilterWeight(const Time& period, const Time& halfLife)
{
    static thread_local std::pair<int64_t, int64_t> latest;
    static thread_local double weight;
    if (const std::pair given(period.GetTimeStep(), halfLife.GetTimeStep()); given != latest)
    {
        latest = given;
        weight = 1 - std::exp2(-period.GetSeconds() / halfLife.GetSeconds());
    }
    return weight;
}
} // namespace

TypeId
UuTerminalNetDevice::GetTypeId()
{
    using Self = UuTerminalNetDevice;
    static TypeId tid =
        TypeId("ns3::UuTerminalNetDevice")
            .SetParent<SlotNetDevice>()
            .SetGroupName("Uu")
            .AddConstructor<Self>()
            .AddAttribute("MeasurementPeriod",
                          "The time between measurements of the cells.",
                          TimeValue(MilliSeconds(20)),
                          MakeTimeAccessor(&Self::m_measurementPeriod),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("ReportDelay",
                          "From a measurement until the cell chooses the MCS by it.",
                          TimeValue(MilliSeconds(5)),
                          MakeTimeAccessor(&Self::m_reportDelay),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("FilterHalfLife",
                          "The age at which a measurement counts half in the choice of a cell.",
                          TimeValue(MilliSeconds(200)),
                          MakeTimeAccessor(&Self::m_filterHalfLife),
                          MakeTimeChecker(MicroSeconds(1)))
            .AddAttribute("Hysteresis",
                          "How much stronger, in dB, another cell must be for a handover.",
                          DoubleValue(3),
                          MakeDoubleAccessor(&Self::m_hysteresisDb),
                          MakeDoubleChecker<double>(0, 15))
            .AddAttribute("TimeToTrigger",
                          "How long it must stay so.",
                          TimeValue(MilliSeconds(256)),
                          MakeTimeAccessor(&Self::m_timeToTrigger),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("Interruption",
                          "How long nothing is sent after an attachment or a handover.",
                          TimeValue(MilliSeconds(40)),
                          MakeTimeAccessor(&Self::m_interruption),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("AttachSnr",
                          "The downlink SNR in dB from which the terminal attaches.",
                          DoubleValue(-2),
                          MakeDoubleAccessor(&Self::m_attachSnrDb),
                          MakeDoubleChecker<double>(-25))
            .AddAttribute("FailureSnr",
                          "The downlink SNR in dB below which the link is failing.",
                          DoubleValue(-5),
                          MakeDoubleAccessor(&Self::m_failureSnrDb),
                          MakeDoubleChecker<double>(-25))
            .AddAttribute("FailureTime",
                          "How long the link may fail before coverage is lost.",
                          TimeValue(MilliSeconds(200)),
                          MakeTimeAccessor(&Self::m_failureTime),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("TargetRxPower",
                          "The power in dBm per resource block that the base station should get.",
                          DoubleValue(-88),
                          MakeDoubleAccessor(&Self::m_targetRxPowerDbm),
                          MakeDoubleChecker<double>())
            .AddTraceSource("CellChange",
                            "The serving cell changed; null when coverage was lost.",
                            MakeTraceSourceAccessor(&Self::m_cellChangeTrace),
                            "ns3::UuTerminalNetDevice::CellChangeCallback");
    return tid;
}

bool
UuTerminalNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    NS_LOG_INFO(GetMac() << " queues " << "packet " << packet->GetUid() << " of "
                         << packet->GetSize() << " bytes" << " for " << destination);
    if (!m_cell)
    {
        return Drop(packet, IsLinkUp() ? DropReason::NO_COVERAGE : DropReason::SWITCHED_OFF);
    }
    m_cell->WakeFor(this);
    return Enqueue(m_uplink.queue, packet, protocol, Mac48Address::ConvertFrom(destination));
}

UuBaseStationNetDevice*
UuTerminalNetDevice::GetCell() const
{
    return m_cell;
}

RadioNetDevice*
UuTerminalNetDevice::GetServingCell() const
{
    return m_cell;
}

double
UuTerminalNetDevice::GetCellStrengthDbm() const
{
    return m_cell ? m_cell->GetTxPowerDbm() + m_pathGainDb : -INFINITY;
}

double
UuTerminalNetDevice::GetFilteredCellStrengthDbm() const
{
    return m_selector.GetServingSnrDb() + GetCarrierNoiseDbm();
}

std::vector<double>
UuTerminalNetDevice::ListFilteredStrengthsDbm() const
{
    std::vector<double> strengthsDbm = m_selector.ListSnrsDb();
    for (double& level : strengthsDbm)
    {
        level += GetCarrierNoiseDbm();
    }
    return strengthsDbm;
}

double
UuTerminalNetDevice::GetCarrierNoiseDbm() const
{
    return ToDb(GetNoisePerPrbMw() * static_cast<UuChannel&>(GetSlotChannel()).GetPrbs());
}

uu::Bearer&
UuTerminalNetDevice::GetBearer(bool uplink)
{
    return uplink ? m_uplink : m_downlink;
}

void
UuTerminalNetDevice::DoSwitchOn()
{
    // In mid-slot, where nothing else happens, so that no order of events can matter.
    const Time firstAt = StartOf(CurrentSlot() + 1) + NanoSeconds(NR_30_KHZ.slotNs / 2);
    m_measurement = Simulator::Schedule(firstAt - Simulator::Now(),
                                        &UuTerminalNetDevice::MeasurePeriodically,
                                        this);
}

void
UuTerminalNetDevice::DoSwitchOff()
{
    m_measurement.Cancel();
    m_selector = {};
    Flush(m_uplink, DropReason::SWITCHED_OFF);
    Flush(m_downlink, DropReason::SWITCHED_OFF);
    MoveTo(nullptr);
}

void
UuTerminalNetDevice::AttachAtOnce()
{
    Measure();
    m_readyFrom = 0;
}

void
UuTerminalNetDevice::MeasurePeriodically()
{
    Measure();
    m_measurement = Simulator::Schedule(m_measurementPeriod, [this] { MeasurePeriodically(); });
}

void
UuTerminalNetDevice::Measure()
{
    auto& channel = static_cast<UuChannel&>(GetSlotChannel());
    const double noiseDbm = GetCarrierNoiseDbm();
    using Measurement = uu::CellSelector::Measurement;
    static thread_local std::vector<Measurement> measured;
    measured.clear();
    channel.GetCellReaches().AnyOverlapping(channel.GetReach(GetPlace()), [&](size_t number) {
        if (UuBaseStationNetDevice& cell = *channel.GetCells()[number]; cell.IsLinkUp())
        {
            const double powerDbm = channel.GetLocalMeanPowerDbm(cell.GetTxPowerDbm(), cell, *this);
            measured.push_back({number, powerDbm - noiseDbm + DrawStrengthErrorDb(cell.GetMac())});
        }
        return false;
    });
    const double weight = FilterWeight(m_measurementPeriod, m_filterHalfLife);
    const auto chosen = m_selector.Update(
        measured,
        channel.GetCells().size(),
        Simulator::Now(),
        {weight, m_hysteresisDb, m_timeToTrigger, m_attachSnrDb, m_failureSnrDb, m_failureTime});
    UuBaseStationNetDevice* cell = nullptr;
    if (chosen)
    {
        cell = channel.GetCells()[*chosen];
        const auto serving = std::ranges::find(measured, *chosen, &Measurement::cell);
        const double snrDb = serving == measured.end() ? NO_SIGNAL_DB : serving->snrDb;
        m_pathGainDb = snrDb + noiseDbm - cell->GetTxPowerDbm();
    }
    MoveTo(cell);
    if (cell && !m_reportDelay.IsZero())
    {
        m_reports.emplace_back(Simulator::Now() + m_reportDelay, m_pathGainDb);
        GetReportedPathGainDb(); // Or those of an idle terminal would pile up
    }
}

double
UuTerminalNetDevice::GetReportedPathGainDb()
{
    while (m_reports.size() > 1 && m_reports[1].first <= Simulator::Now())
    {
        m_reports.pop_front();
    }
    return m_reports.empty() ? m_pathGainDb : m_reports.front().second;
}

void
UuTerminalNetDevice::MoveTo(UuBaseStationNetDevice* cell)
{
    NS_LOG_INFO(GetMac() << " moves to " << (cell ? cell->GetMac() : Mac48Address()));
    if (cell == m_cell)
    {
        return;
    }
    if (m_cell)
    {
        m_cell->Release(this);
    }
    m_cell = cell;
    m_reports.clear();
    if (m_cell)
    {
        m_readyFrom = SlotsIn(Simulator::Now() + m_interruption);
        m_cell->Admit(this);
    }
    else
    {
        Flush(m_uplink, DropReason::NO_COVERAGE);
        Flush(m_downlink, DropReason::NO_COVERAGE);
    }
    m_cellChangeTrace(m_cell);
}

void
UuTerminalNetDevice::Flush(uu::Bearer& bearer, DropReason reason)
{
    Abandon(bearer.queue, reason);
    for (const uu::Bearer::Repeat& repeat : bearer.repeats)
    {
        Abandon(*repeat.block, reason);
    }
    bearer = {};
}

void
UuTerminalNetDevice::Resend(const Segment& lost, bool uplink)
{
    if (!m_cell)
    {
        Abandon(*lost.sdu, DropReason::NO_COVERAGE);
        return;
    }
    GetBearer(uplink).queue.PutBack(lost);
    m_cell->WakeFor(this);
}

double
UuTerminalNetDevice::GetUplinkPowerDbm(uint16_t prbs) const
{
    return std::min(GetTxPowerDbm(), m_targetRxPowerDbm + ToDb(prbs) - m_pathGainDb);
}

void
UuTerminalNetDevice::NotifyOutcome(const Transmission& transmission, const Reception& reception)
{
    const bool uplink = transmission.link == LinkKind::UPLINK;
    uu::Bearer& bearer = GetBearer(uplink);
    if (std::isfinite(reception.sinrDb))
    {
        bearer.interferenceDb +=
            INTERFERENCE_WEIGHT * (reception.snrDb - reception.sinrDb - bearer.interferenceDb);
    }
    if (reception.outcome == Outcome::DELIVERED)
    {
        if (uplink)
        {
            bearer.ReportBuffer(CurrentSlot());
        }
        return;
    }
    if (!m_cell)
    {
        Abandon(*transmission.block, DropReason::NO_COVERAGE);
        return;
    }
    if (!HasAttemptsLeft(*transmission.block))
    {
        RecoverOrAbandon(*transmission.block,
                         reception.outcome,
                         [this, uplink](const Segment& lost) { Resend(lost, uplink); });
        return;
    }
    const auto& channel = static_cast<UuChannel&>(GetSlotChannel());
    const Slot now = CurrentSlot();
    bearer.repeats.push_back(
        {transmission.block,
         uplink ? now + UPLINK_REPEAT_SLOTS
                : channel.GetNextUplink(now + FEEDBACK_DELAY_SLOTS) + DOWNLINK_REPEAT_SLOTS,
         uu::ResourceElements(1, channel.GetDataSymbols(now)) / transmission.elementShare});
    m_cell->WakeFor(this);
}

} // namespace ns3
