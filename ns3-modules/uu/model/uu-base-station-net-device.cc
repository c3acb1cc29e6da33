#include "uu-base-station-net-device.h"

#include "ns3/double.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

namespace ns3
{
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(UuBaseStationNetDevice);

namespace
{
constexpr uint8_t OF_ONE_SYMBOL = 255;
constexpr int PRBS_PER_CONTROL_ELEMENT = 6; // In one symbol (TS 38.211 7.3.2.2)
constexpr size_t HARQ_PROCESSES = 16;
constexpr int LOAD_PERIOD_MS = 160; // That of SIB1
constexpr double LOAD_FADES_IN_S = 2;
} // namespace

TypeId
UuBaseStationNetDevice::GetTypeId()
{
    using Self = UuBaseStationNetDevice;
    static TypeId tid =
        TypeId("ns3::UuBaseStationNetDevice")
            .SetParent<SlotNetDevice>()
            .SetGroupName("Uu")
            .AddConstructor<Self>()
            .AddAttribute("LinkMargin",
                          "How far below the expected SINR, in dB, the MCS is chosen.",
                          DoubleValue(2),
                          MakeDoubleAccessor(&Self::m_marginDb),
                          MakeDoubleChecker<double>())
            .AddAttribute("ControlMcs",
                          "The highest MCS of a block that is granted for control.",
                          UintegerValue(9),
                          MakeUintegerAccessor(&Self::m_controlMcs),
                          MakeUintegerChecker<uint8_t>(0, HIGHEST_MCS))
            .AddAttribute(
                "ControlElements",
                "The control channel elements (CCEs) of each slot with a downlink, of "
                "which each grant takes some; 255 for those of one symbol, 0 for no limit.",
                UintegerValue(OF_ONE_SYMBOL),
                MakeUintegerAccessor(&Self::m_controlElements),
                MakeUintegerChecker<uint8_t>())
            .AddAttribute("RequestGrant",
                          "The bytes that are granted for a scheduling request, which does not "
                          "tell how many wait.",
                          UintegerValue(96),
                          MakeUintegerAccessor(&Self::m_requestGrantBytes),
                          MakeUintegerChecker<uint32_t>(16, 150'000))
            .AddAttribute("FairnessWindow",
                          "The time constant of the throughput that the scheduler divides by.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&Self::m_fairnessWindow),
                          MakeTimeChecker(MilliSeconds(1)));
    return tid;
}

UuChannel&
UuBaseStationNetDevice::GetCarrier() const
{
    return static_cast<UuChannel&>(GetSlotChannel());
}

bool
UuBaseStationNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    const Mac48Address to = Mac48Address::ConvertFrom(destination);
    Wake();
    if (to.IsGroup())
    {
        for (auto& [terminal, mayBeBusy] : m_terminals)
        {
            mayBeBusy = true;
            Enqueue(terminal->m_downlink.queue, packet, protocol, to);
        }
        return true;
    }
    const auto served = std::ranges::find(m_terminals, GetCarrier().Find(to), &Served::terminal);
    if (served == m_terminals.end())
    {
        return Drop(packet, DropReason::NO_COVERAGE);
    }
    served->mayBeBusy = true;
    return Enqueue(served->terminal->m_downlink.queue, packet, protocol, to);
}

Time
UuBaseStationNetDevice::GetUplinkBusyTime() const
{
    const double prbsPerSlot = GetCarrier().GetPrbs() * GetCarrier().GetUplinkShare();
    return NanoSeconds(
        std::llround(static_cast<double>(m_uplinkPrbsUsed) / prbsPerSlot * NR_30_KHZ.slotNs));
}

double
UuBaseStationNetDevice::GetUplinkLoad()
{
    if (const Time elapsed = Simulator::Now() - m_loadFoundAt;
        elapsed >= MilliSeconds(LOAD_PERIOD_MS))
    {
        const Time busy = GetUplinkBusyTime();
        const double load = (busy - m_busyTimeThen).GetSeconds() / elapsed.GetSeconds();
        m_uplinkLoad =
            std::lerp(load, m_uplinkLoad, std::exp(-elapsed.GetSeconds() / LOAD_FADES_IN_S));
        m_loadFoundAt = Simulator::Now();
        m_busyTimeThen = busy;
    }
    return m_uplinkLoad;
}

void
UuBaseStationNetDevice::DoSwitchOn()
{
    Wake();
}

void
UuBaseStationNetDevice::DoSwitchOff()
{
    // The terminals stay until their measurements show that the cell has gone.
    m_nextSlot.Cancel();
    for (const auto& [terminal, mayBeBusy] : m_terminals)
    {
        terminal->Flush(terminal->m_downlink, DropReason::SWITCHED_OFF);
    }
}

void
UuBaseStationNetDevice::Admit(UuTerminalNetDevice* terminal)
{
    m_terminals.push_back({terminal, true});
    Wake();
}

void
UuBaseStationNetDevice::Release(UuTerminalNetDevice* terminal)
{
    std::erase_if(m_terminals, [&](const Served& served) { return served.terminal == terminal; });
}

void
UuBaseStationNetDevice::WakeFor(const UuTerminalNetDevice* terminal)
{
    std::ranges::find(m_terminals, terminal, &Served::terminal)->mayBeBusy = true;
    Wake();
}

void
UuBaseStationNetDevice::Wake()
{
    if (IsLinkUp() && !m_nextSlot.IsPending())
    {
        const Time wait = StartOf(CurrentSlot() + 1) - Simulator::Now();
        m_nextSlot = Simulator::Schedule(wait, [this] { RunSlot(); });
    }
}

void
UuBaseStationNetDevice::RunSlot()
{
    UuChannel& carrier = GetCarrier();
    const Slot now = CurrentSlot();
    Plan plan{now, carrier.IsUplink(now), carrier.GetDataSymbols(now)};

    m_busy.clear();
    bool isAwake = false;
    for (auto& [terminal, mayBeBusy] : m_terminals)
    {
        mayBeBusy = mayBeBusy && !(terminal->m_uplink.IsIdle() && terminal->m_downlink.IsIdle());
        if (mayBeBusy)
        {
            if (!std::exchange(isAwake, true))
            {
                Wake();
            }
            if (terminal->m_readyFrom <= now)
            {
                terminal->DropExpired(terminal->GetBearer(plan.uplink).queue);
                m_busy.push_back(terminal);
            }
        }
    }
    PlanRepeats(plan);
    PlanNewBlocks(plan);
    m_uplinkPrbsUsed += plan.uplink ? plan.usedPrbs : 0;

    if (!plan.transmissions.empty())
    {
        // If every cell filled the carrier from one end, they would interfere even when nearly
        // idle.
        const uint16_t shift = GetChoices().GetInteger(0, carrier.GetPrbs() - plan.usedPrbs);
        for (auto& [terminal, transmission] : plan.transmissions)
        {
            transmission.firstPrb += shift;
            carrier.Transmit(transmission);
        }
    }
    LearnOfQueues(plan);
}

bool
UuBaseStationNetDevice::Plan::Serves(const UuTerminalNetDevice* terminal) const
{
    return std::ranges::any_of(transmissions,
                               [&](const auto& planned) { return planned.first == terminal; });
}

void
UuBaseStationNetDevice::PlanRepeats(Plan& plan)
{
    for (UuTerminalNetDevice* terminal : m_busy)
    {
        auto& repeats = terminal->GetBearer(plan.uplink).repeats;
        if (!repeats.empty() && repeats.front().dueIn <= plan.slot &&
            plan.usedPrbs + repeats.front().block->prbs <= GetCarrier().GetPrbs() &&
            TakeGrant(plan, *terminal))
        {
            AddToPlan(plan,
                      *terminal,
                      repeats.front().block,
                      uu::ResourceElements(1, plan.symbols) / repeats.front().elementsPerPrb);
            repeats.pop_front();
        }
    }
}

void
UuBaseStationNetDevice::PlanNewBlocks(Plan& plan)
{
    struct Claim
    {
        UuTerminalNetDevice* terminal;
        uu::LinkBudget budget;
        std::pair<bool, double> rank; ///< Control first, then the rate over the average rate
    };

    const double windowSlots = SlotsIn(m_fairnessWindow);
    std::vector<Claim> claims;
    for (UuTerminalNetDevice* terminal : m_busy)
    {
        uu::Bearer& bearer = terminal->GetBearer(plan.uplink);
        if (bearer.knownBytes > 0 && bearer.knownFrom <= plan.slot && bearer.queue.GetBytes() > 0 &&
            bearer.repeats.size() < HARQ_PROCESSES && !plan.Serves(terminal))
        {
            bearer.averageBytes *= std::exp((bearer.averagedIn - plan.slot) / windowSlots);
            bearer.averagedIn = plan.slot;
            const uu::LinkBudget budget = GetBudget(*terminal, plan.uplink);
            const double fairness = uu::BitsPerElement(budget) / (bearer.averageBytes + 1e-9);
            claims.push_back({terminal, budget, {bearer.knownControlBytes > 0, fairness}});
        }
    }
    if (claims.size() > 1) // Or the sort takes memory for nothing
    {
        std::ranges::stable_sort(claims, std::greater{}, &Claim::rank);
    }

    for (const Claim& claim : claims)
    {
        uu::Bearer& bearer = claim.terminal->GetBearer(plan.uplink);
        const uint8_t highestMcs = claim.rank.first ? m_controlMcs : HIGHEST_MCS;
        // Data must not jump the queue behind a control message, nor go at its low rate.
        const bool controlAlone =
            claim.rank.first && (claims.size() > 1 || highestMcs < HIGHEST_MCS);
        const uint32_t bytes = controlAlone ? bearer.knownControlBytes : bearer.knownBytes;
        const uint32_t reportBytes = plan.uplink ? uu::BUFFER_REPORT_BYTES : 0;
        const uu::Allocation allocation = uu::Allocate(claim.budget,
                                                       bytes + reportBytes,
                                                       GetCarrier().GetPrbs() - plan.usedPrbs,
                                                       plan.symbols,
                                                       highestMcs);
        if (allocation.prbs > 0 && TakeGrant(plan, *claim.terminal))
        {
            const auto block = Create<TransportBlock>();
            block->mcs = allocation.mcs;
            block->prbs = allocation.prbs;
            block->segments = bearer.queue.Take(allocation.roomBytes - reportBytes);
            bearer.averageBytes += allocation.roomBytes / windowSlots;
            bearer.NoteGranted(allocation.roomBytes - reportBytes);
            AddToPlan(plan, *claim.terminal, block, 1);
        }
    }
}

bool
UuBaseStationNetDevice::TakeGrant(const Plan& plan, UuTerminalNetDevice& terminal)
{
    if (m_controlElements == 0)
    {
        return true;
    }
    const int perSlot = m_controlElements != OF_ONE_SYMBOL
                            ? m_controlElements
                            : GetCarrier().GetPrbs() / PRBS_PER_CONTROL_ELEMENT;
    const int elements = uu::ControlElementsFor(GetBudget(terminal, false).sinrDb, perSlot);
    return m_control.Take(GetCarrier(), plan.slot, elements, perSlot);
}

void
UuBaseStationNetDevice::AddToPlan(Plan& plan,
                                  UuTerminalNetDevice& terminal,
                                  Ptr<TransportBlock> block,
                                  double elementShare)
{
    block->destination = plan.uplink ? GetMac() : terminal.GetMac();
    const double downlinkPowerDbm =
        GetTxPowerDbm() + ToDb(static_cast<double>(block->prbs) / GetCarrier().GetPrbs());
    plan.transmissions.emplace_back(
        &terminal,
        Transmission{plan.uplink ? static_cast<SlotNetDevice*>(&terminal) : this,
                     block,
                     plan.uplink ? LinkKind::UPLINK : LinkKind::DOWNLINK,
                     plan.usedPrbs,
                     plan.uplink ? terminal.GetUplinkPowerDbm(block->prbs) : downlinkPowerDbm,
                     elementShare});
    plan.usedPrbs += block->prbs;
}

uu::LinkBudget
UuBaseStationNetDevice::GetBudget(UuTerminalNetDevice& terminal, bool uplink) const
{
    const SlotNetDevice& receiver = uplink ? static_cast<const SlotNetDevice&>(*this) : terminal;
    const double pathGainDb = terminal.GetReportedPathGainDb();
    const double gainDb = pathGainDb - ToDb(receiver.GetNoisePerPrbMw()) -
                          terminal.GetBearer(uplink).interferenceDb - m_marginDb -
                          GetCarrier().GetImplementationLossDb();
    if (uplink)
    {
        return {terminal.m_targetRxPowerDbm - pathGainDb + gainDb,
                terminal.GetTxPowerDbm() + gainDb};
    }
    return {GetTxPowerDbm() - ToDb(GetCarrier().GetPrbs()) + gainDb, INFINITY};
}

void
UuBaseStationNetDevice::LearnOfQueues(const Plan& plan)
{
    const bool occasion = plan.uplink && GetCarrier().IsRequestOccasion(plan.slot);
    for (UuTerminalNetDevice* terminal : m_busy)
    {
        terminal->m_downlink.LookAtQueue(plan.slot);
        if (occasion && !plan.Serves(terminal))
        {
            terminal->m_uplink.Request(plan.slot, m_requestGrantBytes);
        }
    }
}

void
UuBaseStationNetDevice::NotifyOutcome(const Transmission& transmission, const Reception& reception)
{
    if (reception.receiver)
    {
        static_cast<UuTerminalNetDevice*>(reception.receiver)
            ->NotifyOutcome(transmission, reception);
    }
    else
    {
        Abandon(*transmission.block, DropReason::SWITCHED_OFF);
    }
}

} // namespace ns3
