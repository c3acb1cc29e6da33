#ifndef RADIO_FIELD_H
#define RADIO_FIELD_H

#include "ns3/constant-position-mobility-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/radio-channel.h"
#include "ns3/radio-net-device.h"
#include "ns3/simulator.h"
#include "ns3/traffic-tag.h"

#include <algorithm>

namespace ns3
{

/// Radios that stand 100 m apart in a row, with a chosen loss for each pair, and what they send.
struct RadioField
{
    struct Sent
    {
        Time start;
        Mac48Address sender;
        uint8_t attempt;
        std::vector<radio::Reception> receptions;
    };

    explicit RadioField(double lossDb)
    {
        loss->SetDefaultLoss(lossDb);
    }

    template <typename Installer>
    void Install(Installer& installer, int count)
    {
        for (int number = 0; number < count; ++number)
        {
            const auto node = CreateObject<Node>();
            const auto place = CreateObject<ConstantPositionMobilityModel>();
            place->SetPosition({100.0 * number, 0, 0});
            node->AggregateObject(place);
            radios.push_back(installer.Install(node));
            radios.back()->AssignStreams(number * RadioNetDevice::MOST_STREAMS);
            received.push_back(0);
            radios.back()->SetReceiveCallback(
                [this, number](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
                    return ++received[number] > 0;
                });
            radios.back()->TraceConnectWithoutContext(
                "Drop",
                Callback<void, Ptr<const Packet>, DropReason>(
                    [this](Ptr<const Packet>, DropReason why) { ++drops[ToString(why)]; }));
        }
        installer.GetChannel()->TraceConnectWithoutContext(
            "Record",
            Callback<void, const radio::FrameRecord&>([this](const radio::FrameRecord& frame) {
                sent.push_back({frame.start,
                                frame.sender,
                                frame.attempt,
                                {frame.receptions.begin(), frame.receptions.end()}});
            }));
    }

    void SetLoss(int a, int b, double lossDb) const
    {
        loss->SetLoss(radios[a]->GetMobility(), radios[b]->GetMobility(), lossDb);
    }

    /// To all, if `to` is negative.
    void Send(int from,
              int to,
              uint32_t bytes,
              Time period = Time(),
              uint8_t priority = radio::DATA_PRIORITY) const
    {
        const auto packet = Create<Packet>(bytes);
        TrafficTag traffic;
        traffic.period = period;
        traffic.priority = priority;
        packet->AddPacketTag(traffic);
        radios[from]->Send(packet,
                           to < 0 ? radios[from]->GetBroadcast() : radios[to]->GetAddress(),
                           0);
    }

    /// Of all frames at all their receivers.
    double ShareOf(radio::Outcome outcome) const
    {
        double all = 0;
        double matching = 0;
        for (const Sent& frame : sent)
        {
            all += frame.receptions.size();
            matching += std::ranges::count(frame.receptions, outcome, &radio::Reception::outcome);
        }
        return matching / all;
    }

    static void Run(double milliseconds)
    {
        Simulator::Stop(Seconds(milliseconds / 1000));
        Simulator::Run();
    }

    Ptr<MatrixPropagationLossModel> loss{CreateObject<MatrixPropagationLossModel>()};
    std::vector<Ptr<RadioNetDevice>> radios;
    std::vector<Sent> sent;
    std::vector<int> received;
    std::map<std::string, int> drops;
};

} // namespace ns3

#endif
