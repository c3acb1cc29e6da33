#include "sidelink-experiments.h"

#include "bench.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/sidelink-helper.h"
#include "ns3/uinteger.h"

namespace ns3::validation
{
namespace
{
constexpr uint32_t ONE_SUBCHANNEL_BYTES = 150;

SidelinkHelper
MakeRandomPool(Ptr<PropagationLossModel> loss,
               uint8_t subchannels,
               uint32_t firstSlot,
               uint32_t lastSlot)
{
    SidelinkHelper sidelink(loss);
    sidelink.GetChannel()->SetAttribute("FeedbackPeriod", UintegerValue(0));
    sidelink.GetChannel()->SetAttribute("Subchannels", UintegerValue(subchannels));
    // The closed forms know only of collisions on one subchannel, and of a new draw each time.
    sidelink.GetChannel()->SetAttribute("InBandEmission", BooleanValue(false));
    sidelink.SetDeviceAttribute("SemiPersistent", BooleanValue(false));
    sidelink.SetDeviceAttribute("FixedBroadcastFormat", BooleanValue(false));
    sidelink.SetDeviceAttribute("Sensing", BooleanValue(false));
    sidelink.SetDeviceAttribute("LowerMcsToFill", BooleanValue(false));
    sidelink.SetDeviceAttribute("ProcessingSlots", UintegerValue(firstSlot));
    sidelink.SetDeviceAttribute("DataWindow", TimeValue(radio::StartOf(lastSlot)));
    return sidelink;
}

void
RunRounds(const std::vector<Ptr<NetDevice>>& senders, uint32_t rounds, radio::Slot roundSlots)
{
    for (uint32_t round = 0; round < rounds; ++round)
    {
        for (const Ptr<NetDevice>& sender : senders)
        {
            sender->Send(Create<Packet>(ONE_SUBCHANNEL_BYTES), sender->GetBroadcast(), PROTOCOL);
        }
        Bench::RunFor(radio::StartOf(roundSlots));
    }
}
} // namespace

LossShares
MeasureRandomSelection(uint32_t terminals,
                       uint32_t windowSlots,
                       uint8_t subchannels,
                       uint32_t rounds)
{
    const Bench bench(1);
    const auto equal = CreateObjectWithAttributes<FixedRssLossModel>("Rss", DoubleValue(-60));
    const SidelinkHelper sidelink = MakeRandomPool(equal, subchannels, 1, windowSlots);
    const NetDeviceContainer radios =
        sidelink.Install(Bench::PlaceInLine(std::vector<double>(terminals)));

    std::map<radio::Outcome, double> counts;
    const Callback<void, const radio::Frame&> count([&](const radio::Frame& frame) {
        for (const radio::Reception& reception : frame.receptions)
        {
            ++counts[reception.outcome];
        }
    });
    sidelink.GetChannel()->TraceConnectWithoutContext("Frame", count);
    RunRounds({radios.Begin(), radios.End()}, rounds, windowSlots + 2);

    const double pairs = static_cast<double>(rounds) * terminals * (terminals - 1);
    return {counts[radio::Outcome::HALF_DUPLEX] / pairs, counts[radio::Outcome::COLLISION] / pairs};
}

Duel
MeasureDuel(bool nearSendsFirst, uint32_t rounds)
{
    const Bench bench(1);
    const SidelinkHelper sidelink = MakeRandomPool(Bench::MakeFreeSpace(), 1, 5, 6);
    // The near one is 5.8 dB stronger, where the block error curve is steepest and a draw decides.
    const NetDeviceContainer radios = sidelink.Install(Bench::PlaceInLine({0, 20, -39}));
    const Ptr<NetDevice> near = radios.Get(1);
    const Ptr<NetDevice> far = radios.Get(2);

    Duel duel;
    const Callback<void, const radio::Frame&> note([&](const radio::Frame& frame) {
        auto& outcomes =
            frame.transmission.sender == PeekPointer(near) ? duel.nearOutcomes : duel.farOutcomes;
        outcomes.push_back(static_cast<int>(frame.receptions.front().outcome));
    });
    sidelink.GetChannel()->TraceConnectWithoutContext("Frame", note);
    RunRounds({nearSendsFirst ? near : far, nearSendsFirst ? far : near}, rounds, 10);
    return duel;
}

} // namespace ns3::validation
