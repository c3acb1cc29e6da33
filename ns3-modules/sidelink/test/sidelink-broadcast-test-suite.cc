#include "../../radio/test/method-suite.h"
#include "../../radio/test/radio-field.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/emission-mask.h"
#include "ns3/sidelink-helper.h"
#include "ns3/socket.h"
#include "ns3/uinteger.h"

using namespace ns3;
using namespace ns3::radio;

namespace
{
struct Pool : RadioField
{
    Pool(double lossDb, int subchannels, int feedbackPeriod = 0)
        : RadioField(lossDb),
          helper(loss)
    {
        helper.GetChannel()->SetAttribute("Subchannels", UintegerValue(subchannels));
        helper.GetChannel()->SetAttribute("FeedbackPeriod", UintegerValue(feedbackPeriod));
    }

    /// Every radio broadcasts 100 bytes once in each period, from a phase of its own.
    void Beacon(int periodMs, int rounds) const
    {
        for (int round = 0; round < rounds; ++round)
        {
            for (size_t from = 0; from < radios.size(); ++from)
            {
                Send(from, -1, 100, MilliSeconds(periodMs));
                Run(static_cast<double>(periodMs) / radios.size());
            }
        }
    }

    SidelinkHelper helper;
};

class Cases : public TestCase
{
  public:
    using TestCase::TestCase;

    void RepeatIsReserved()
    {
        Pool pool(140, 5, 4);
        pool.Install(pool.helper, 2);
        std::vector<Slot> announced;
        pool.helper.GetChannel()->TraceConnectWithoutContext(
            "Frame",
            Callback<void, const Frame&>([&](const Frame& frame) {
                const auto& sender = static_cast<SidelinkNetDevice&>(*frame.transmission.sender);
                announced.push_back(sender.GetAnnouncement().retransmission.slot);
            }));
        pool.Send(0, 1, 200);
        Pool::Run(100);
        NS_TEST_ASSERT_MSG_EQ(pool.sent.size(), 4, "attempts");
        for (size_t i = 1; i < pool.sent.size(); ++i)
        {
            NS_TEST_EXPECT_MSG_EQ(SlotsIn(pool.sent[i].start), announced[i - 1], "as announced");
        }
    }

    /// Each of two sends to the other, in slot 7 or 8 and in 9 or 10, which share an occasion.
    double CountCopies(uint8_t secondPriority)
    {
        constexpr int ROUNDS = 1000;
        Pool pool(80, 5, 4);
        pool.helper.SetDeviceAttribute("DataWindow", TimeValue(MilliSeconds(3)));
        pool.helper.SetDeviceAttribute("ControlWindow", TimeValue(MilliSeconds(3)));
        pool.helper.SetDeviceAttribute("ProcessingSlots", UintegerValue(5));
        pool.helper.SetDeviceAttribute("MaxTransmissions", UintegerValue(2));
        pool.Install(pool.helper, 2);
        Pool::Run(1.1);
        for (int round = 0; round < ROUNDS; ++round)
        {
            pool.Send(0, 1, 50);
            Pool::Run(1);
            const auto packet = Create<Packet>(50);
            SocketPriorityTag tag;
            tag.SetPriority(secondPriority);
            packet->AddPacketTag(tag);
            pool.radios[1]->Send(packet, pool.radios[0]->GetAddress(), 0);
            Pool::Run(19);
        }
        NS_TEST_EXPECT_MSG_EQ(pool.received[0] + pool.received[1], 2 * ROUNDS, "each once");
        NS_TEST_EXPECT_MSG_EQ(pool.drops.size(), 0, "a copy is no loss");
        Simulator::Destroy();
        return static_cast<double>(pool.sent.size()) / ROUNDS - 2;
    }

    void FeedbackIsHalfDuplex()
    {
        NS_TEST_EXPECT_MSG_EQ(CountCopies(Socket::NS3_PRIO_CONTROL), 1, "both serve the control");
        // Each answer is heard if one of two coins says "send", and the other "listen".
        NS_TEST_EXPECT_MSG_EQ_TOL(CountCopies(0), 2 * 0.75, 0.05, "on a tie");
    }

    void SeveralGrants()
    {
        Pool pool(80, 5, 1);
        pool.Install(pool.helper, 4);
        for (int round = 0; round < 200; ++round)
        {
            for (int peer = 1; peer <= 3; ++peer)
            {
                pool.Send(0, peer, 200, MilliSeconds(100));
                Pool::Run(peer == 3 ? 40 : 30);
            }
        }
        NS_TEST_ASSERT_MSG_EQ(pool.sent.size(), 600, "one block for each packet");
        double kept = 0;
        for (size_t i = 3; i < pool.sent.size(); ++i)
        {
            kept += pool.sent[i].start - pool.sent[i - 3].start == MilliSeconds(100);
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(kept / 597, 0.9, 0.03, "each peer's grant lasts ten turns");
    }

    void Reevaluation()
    {
        const auto lost = [](bool reevaluates) {
            Pool pool(80, 1);
            pool.helper.SetDeviceAttribute("Reevaluation", BooleanValue(reevaluates));
            pool.helper.SetDeviceAttribute("BlindRepeats", UintegerValue(1));
            pool.helper.SetDeviceAttribute("DataWindow", TimeValue(MilliSeconds(30)));
            pool.Install(pool.helper, 10);
            // Only a repeat is announced after another's selection, and before its use.
            for (int round = 0; round < 400; ++round)
            {
                for (int from = 0; from < 10; ++from)
                {
                    pool.Send(from, -1, 100);
                }
                Pool::Run(100);
            }
            Simulator::Destroy();
            return pool.ShareOf(Outcome::COLLISION);
        };
        NS_TEST_EXPECT_MSG_LT(lost(true), 0.85 * lost(false), "fewer meet");
    }

    void Preemption()
    {
        // The second selects without sensing. Its period is shorter, so the first can hear it.
        const auto meetings = [](uint8_t otherPriority) {
            Pool pool(80, 1);
            pool.Install(pool.helper, 2);
            pool.radios[1]->SetAttribute("Sensing", BooleanValue(false));
            for (int tick = 0; tick < 20'000; ++tick)
            {
                if (tick % 3 == 0)
                {
                    pool.Send(0, -1, 100, MilliSeconds(30));
                }
                pool.Send(1, -1, 100, MilliSeconds(10), otherPriority);
                Pool::Run(10);
            }
            Simulator::Destroy();
            return pool.ShareOf(Outcome::HALF_DUPLEX);
        };
        const double asEquals = meetings(DATA_PRIORITY);
        NS_TEST_EXPECT_MSG_GT(asEquals, 0.005, "equals keep what they announced");
        NS_TEST_EXPECT_MSG_LT(meetings(DATA_PRIORITY - 1), 0.3 * asEquals, "the lower gives way");
    }

    void BlindRepeats()
    {
        Pool pool(80, 5);
        pool.helper.SetDeviceAttribute("BlindRepeats", UintegerValue(2));
        pool.Install(pool.helper, 2);
        for (int round = 0; round < 100; ++round)
        {
            pool.Send(0, -1, 100, MilliSeconds(round < 50 ? 100 : 0));
            Pool::Run(100);
        }
        Pool::Run(100);
        NS_TEST_ASSERT_MSG_EQ(pool.sent.size(), 300, "three frames for each packet");
        NS_TEST_EXPECT_MSG_EQ(pool.received[1], 100, "handed up once");
        for (size_t i = 0; i < pool.sent.size(); ++i)
        {
            NS_TEST_EXPECT_MSG_EQ(pool.sent[i].attempt, i % 3 + 1, "in order");
            const Time gap = i % 3 > 0 ? pool.sent[i].start - pool.sent[i - 1].start : Time();
            NS_TEST_EXPECT_MSG_LT_OR_EQ(gap, StartOf(31), "as far as a control message announces");
        }
    }

    void Nack()
    {
        const auto frames = [](double rangeM, double farLossDb) {
            Pool pool(80, 5, 1);
            pool.helper.SetDeviceAttribute("NackRange", DoubleValue(rangeM));
            pool.helper.SetDeviceAttribute("LowerMcsToFill", BooleanValue(false));
            pool.helper.SetDeviceAttribute("Mcs", UintegerValue(28));
            pool.Install(pool.helper, 3);
            pool.SetLoss(0, 2, farLossDb);
            for (int round = 0; round < 20; ++round)
            {
                pool.Send(0, -1, 100);
                Pool::Run(200);
            }
            Simulator::Destroy();
            return pool.sent.size();
        };
        // At 120 dB the SNR is 2.4 dB: enough for the control message, and far short of the data.
        NS_TEST_EXPECT_MSG_EQ(frames(250, 80), 20, "nobody asks");
        NS_TEST_EXPECT_MSG_EQ(frames(250, 120), 80, "the radio at 200 m asks for every attempt");
        NS_TEST_EXPECT_MSG_EQ(frames(150, 120), 20, "it is not of the group");
        NS_TEST_EXPECT_MSG_EQ(frames(250, 150), 20, "it does not know that it missed one");
    }

    void EmissionMask()
    {
        // By hand, for 16QAM on the lowest 10 of 50 PRBs. The general term starts at
        // 20 lg 0.125 - 3 = -21.06 dB and falls by 0.5 dB a PRB, to a floor of -25 - 10 lg 5.
        const std::vector<double> shares = sidelink::FindEmissionShares({0, 0, 1}, 4, 5, 10, 0);
        NS_TEST_EXPECT_MSG_EQ(shares[0], 1, "its own");
        NS_TEST_EXPECT_MSG_EQ_TOL(ToDb(shares[1]), -23.08, 0.01, "the mean of ten such terms");
        NS_TEST_EXPECT_MSG_EQ_TOL(ToDb(shares[4]), -24.21, 0.01, "the floor and the image");
        const double lowered = sidelink::FindEmissionShares({0, 0, 1}, 4, 5, 10, 6)[1];
        NS_TEST_EXPECT_MSG_EQ_TOL(ToDb(lowered), -29.08, 0.01, "with a margin");
    }

    void NearFar()
    {
        const auto heardFromFar = [](bool leaks) {
            Pool pool(110, 5);
            pool.helper.GetChannel()->SetAttribute("InBandEmission", BooleanValue(leaks));
            pool.helper.SetDeviceAttribute("Sensing", BooleanValue(false));
            pool.helper.SetDeviceAttribute("DataWindow", TimeValue(StartOf(6)));
            pool.Install(pool.helper, 3);
            pool.SetLoss(1, 0, 60);
            for (int round = 0; round < 2000; ++round)
            {
                pool.Send(1, 0, 30);
                pool.Send(2, 0, 30);
                Pool::Run(5);
            }
            Simulator::Destroy();
            return (pool.received[0] - 2000) / 2000.0;
        };
        NS_TEST_EXPECT_MSG_EQ_TOL(heardFromFar(false), 0.96, 0.015, "lost on one resource of 25");
        NS_TEST_EXPECT_MSG_EQ_TOL(heardFromFar(true), 0.8, 0.03, "and now in one slot of five");
    }

    void BusyRatio()
    {
        Pool pool(80, 5);
        pool.helper.GetChannel()->SetAttribute("InBandEmission", BooleanValue(false));
        pool.helper.GetChannel()->MeasureLoad();
        pool.Install(pool.helper, 2);
        for (int round = 0; round < 100; ++round)
        {
            pool.Send(0, -1, 300, MilliSeconds(20));
            Pool::Run(20);
        }
        const double measured = pool.radios[1]->GetChannelLoad().GetBusyRatioSince({});
        NS_TEST_EXPECT_MSG_EQ_TOL(measured, 2.0 / (5 * 40), 0.0002, "two subchannels in 40 slots");
    }

    void CongestionControl()
    {
        Pool pool(80, 1);
        pool.helper.SetDeviceAttribute("CongestionControl", BooleanValue(true));
        pool.Install(pool.helper, 10);
        for (int other = 1; other < 10; ++other)
        {
            pool.radios[other]->SetAttribute("CongestionControl", BooleanValue(false));
        }
        NS_TEST_EXPECT_MSG_EQ(pool.radios[0]->GetPermittedInterval(100), Time(), "when quiet");
        // Nine others in 20 slots are a CBR of 0.47, where each may take 3 %: a slot in 16.7 ms.
        pool.Beacon(10, 30);
        NS_TEST_EXPECT_MSG_EQ(pool.radios[0]->GetPermittedInterval(100), MilliSeconds(17), "busy");
        pool.Beacon(10, 1000);
        NS_TEST_EXPECT_MSG_EQ_TOL(pool.drops["congestion"],
                                  1030 - 11.3 / 0.017,
                                  15,
                                  "all but a share of 10.3 s, and one in advance");
    }
};

const MethodSuite<Cases> g_suite(
    "sidelink-broadcast",
    {{"a terminal keeps a periodic grant for each flow", &Cases::SeveralGrants},
     {"a block announces its next attempt", &Cases::RepeatIsReserved},
     {"feedback is half duplex", &Cases::FeedbackIsHalfDuplex},
     {"re-evaluation avoids what was announced since", &Cases::Reevaluation},
     {"an announced grant gives way to a higher priority", &Cases::Preemption},
     {"a broadcast is repeated blindly", &Cases::BlindRepeats},
     {"a groupcast is repeated on a NACK", &Cases::Nack},
     {"the emission mask", &Cases::EmissionMask},
     {"a near sender leaks over a far one", &Cases::NearFar},
     {"the channel busy ratio", &Cases::BusyRatio},
     {"congestion control limits a terminal's share", &Cases::CongestionControl}});
} // namespace
