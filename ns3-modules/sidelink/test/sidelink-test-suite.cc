#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/sidelink-helper.h"
#include "ns3/socket.h"
#include "ns3/test.h"

#include <set>

using namespace ns3;
using namespace ns3::radio;

namespace
{
/// Three terminals that all hear each other at one strength, and what the first one sends.
struct Pool
{
    explicit Pool(double rssDbm)
        : helper(CreateObjectWithAttributes<FixedRssLossModel>("Rss", DoubleValue(rssDbm)))
    {
        const NodeContainer nodes(3);
        MobilityHelper().Install(nodes);
        radios = helper.Install(nodes);
        helper.GetChannel()->TraceConnectWithoutContext(
            "Frame",
            Callback<void, const Frame&>([this](const Frame& frame) {
                slots.push_back(CurrentSlot());
                firstPrbs.push_back(frame.transmission.firstPrb);
                highestMcs = std::max<int>(highestMcs, frame.transmission.block->mcs);
            }));
        radios.Get(0)->TraceConnectWithoutContext(
            "Drop",
            Callback<void, Ptr<const Packet>, DropReason>(
                [this](Ptr<const Packet>, DropReason reason) { ++drops[ToString(reason)]; }));
        for (int i = 1; i < 3; ++i)
        {
            radios.Get(i)->SetReceiveCallback(
                [this](Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&) {
                    received.push_back(packet);
                    return true;
                });
        }
    }

    void Send(Ptr<Packet> packet, bool broadcast = false) const
    {
        radios.Get(0)->Send(packet,
                            broadcast ? radios.Get(0)->GetBroadcast() : radios.Get(1)->GetAddress(),
                            0);
    }

    static Ptr<Packet> MakeControl(uint32_t bytes)
    {
        const auto packet = Create<Packet>(bytes);
        SocketPriorityTag priority;
        priority.SetPriority(Socket::NS3_PRIO_CONTROL);
        packet->AddPacketTag(priority);
        return packet;
    }

    void SetRss(double rssDbm) const
    {
        helper.GetChannel()->GetPropagationLossModel()->SetAttribute("Rss", DoubleValue(rssDbm));
    }

    static void Run(int milliseconds)
    {
        Simulator::Stop(MilliSeconds(milliseconds));
        Simulator::Run();
    }

    SidelinkHelper helper;
    NetDeviceContainer radios;
    std::vector<Slot> slots;
    std::vector<uint16_t> firstPrbs;
    std::vector<Ptr<const Packet>> received;
    std::map<std::string, int> drops;
    int highestMcs{0};
};

class SidelinkTest : public TestCase
{
  public:
    using Body = void (SidelinkTest::*)();

    SidelinkTest(const std::string& name, Body body)
        : TestCase(name),
          m_body(body)
    {
    }

    void Segmentation()
    {
        Pool pool(-60);
        std::vector<uint8_t> bytes(8000);
        for (size_t i = 0; i < bytes.size(); ++i)
        {
            bytes[i] = i % 251;
        }
        pool.Send(Create<Packet>(bytes.data(), bytes.size()), true);
        Pool::Run(100);
        // The whole pool holds 1377 bytes at MCS 13.
        NS_TEST_EXPECT_MSG_EQ(pool.slots.size(), 6, "blocks");
        NS_TEST_ASSERT_MSG_EQ(pool.received.size(), 2, "once at each listener");
        std::vector<uint8_t> arrived(8000);
        pool.received[0]->CopyData(arrived.data(), arrived.size());
        NS_TEST_EXPECT_MSG_EQ((arrived == bytes), true, "content");
    }

    void Harq()
    {
        Pool pool(-110);
        pool.Send(Create<Packet>(100));
        Pool::Run(200);
        NS_TEST_ASSERT_MSG_EQ(pool.slots.size(), 4, "unicast attempts");
        for (size_t i = 1; i < 4; ++i)
        {
            const Slot feedback = (pool.slots[i - 1] + 2 + 3) / 4 * 4;
            NS_TEST_EXPECT_MSG_GT_OR_EQ(pool.slots[i], feedback + 2, "a repeat waits for feedback");
        }
        NS_TEST_EXPECT_MSG_EQ(pool.drops["retries_exhausted"], 1, "drops");
        pool.Send(Create<Packet>(100), true);
        Pool::Run(200);
        NS_TEST_EXPECT_MSG_EQ(pool.slots.size(), 5, "a broadcast is sent once");
    }

    void AcknowledgedMode()
    {
        Pool pool(-110);
        pool.Send(Pool::MakeControl(100));
        Pool::Run(300);
        NS_TEST_EXPECT_MSG_EQ(pool.slots.size(),
                              5UL * 4,
                              "once and four times more, each with HARQ");
        NS_TEST_EXPECT_MSG_EQ(pool.drops["retries_exhausted"], 1, "and then dropped once");

        // In three pieces, of which HARQ loses the first during the fade.
        pool.Send(Pool::MakeControl(2000));
        Pool::Run(35);
        NS_TEST_EXPECT_MSG_GT_OR_EQ(pool.slots.size(), 20 + 12, "HARQ has given up");
        pool.SetRss(-60);
        Pool::Run(300);
        NS_TEST_EXPECT_MSG_EQ(pool.received.size(), 1, "it arrives whole, and once");
        NS_TEST_EXPECT_MSG_EQ(pool.highestMcs, 9, "at the robust MCS");
    }

    void ReceiverGone()
    {
        Pool pool(-60);
        DynamicCast<SlotNetDevice>(pool.radios.Get(1))->SwitchOff();
        pool.Send(Create<Packet>(100));
        pool.Send(Pool::MakeControl(100));
        Pool::Run(300);
        NS_TEST_EXPECT_MSG_EQ(pool.drops["receiver_gone"], 2, "the true cause");
        NS_TEST_EXPECT_MSG_EQ(pool.drops.size(), 1, "and no other");
    }

    void EveryAttempt()
    {
        // Twelve blocks at a time compete for a window of five slots.
        Pool pool(-110);
        pool.radios.Get(0)->SetAttribute("DataWindow", TimeValue(MilliSeconds(3)));
        pool.radios.Get(0)->SetAttribute("PacketLifetime", TimeValue(Seconds(10)));
        for (int i = 0; i < 200; ++i)
        {
            pool.radios.Get(0)->Send(Create<Packet>(100), Mac48Address::Allocate(), 0);
        }
        Pool::Run(3000);
        NS_TEST_EXPECT_MSG_EQ(pool.slots.size(),
                              200UL * 4,
                              "no block is dropped with attempts left");
    }

    void Priority()
    {
        Pool pool(-60);
        for (int i = 0; i < 300; ++i)
        {
            pool.Send(Create<Packet>(1000));
        }
        pool.Send(Pool::MakeControl(50));
        Pool::Run(2000);
        NS_TEST_EXPECT_MSG_EQ(pool.received.front()->GetSize(), 50, "control overtakes");
        // 262144 bytes hold 261 packets with their subheaders.
        NS_TEST_EXPECT_MSG_EQ(pool.drops["queue_full"], 39, "the queue's limit");
        NS_TEST_EXPECT_MSG_EQ(pool.received.size() + pool.drops["expired"],
                              262,
                              "all accounted for");
    }

    void SemiPersistence()
    {
        Pool pool(-60);
        pool.radios.Get(0)->SetAttribute("ReservationInterval", TimeValue(MilliSeconds(100)));
        pool.radios.Get(0)->SetAttribute("DataWindow", TimeValue(MilliSeconds(99)));
        for (int i = 0; i < 3000; ++i)
        {
            pool.Send(Create<Packet>(100), true);
            Pool::Run(100);
        }
        std::set<int> lengths;
        for (size_t i = 1, length = 1; i < pool.slots.size(); ++i, ++length)
        {
            if (pool.slots[i] - pool.slots[i - 1] != 200 ||
                pool.firstPrbs[i] != pool.firstPrbs[i - 1])
            {
                lengths.insert(length);
                length = 0;
            }
        }
        NS_TEST_EXPECT_MSG_EQ(pool.slots.size(), 3000, "one block for each packet");
        NS_TEST_EXPECT_MSG_EQ(*lengths.begin(), 5, "TS 38.321: a grant lasts 5 to 15 blocks");
        NS_TEST_EXPECT_MSG_EQ(*lengths.rbegin(), 15, "the longest");
    }

    void ShortCut()
    {
        // A reservation too weak to rule anything out makes the sender list its candidates.
        const auto send = [](bool hearsOne) {
            Pool pool(-103);
            for (int i = 0; i < 3; ++i)
            {
                DynamicCast<SlotNetDevice>(pool.radios.Get(i))->AssignStreams(10L * i);
            }
            for (int i = 0; i < 200; ++i)
            {
                if (hearsOne)
                {
                    DynamicCast<SidelinkNetDevice>(pool.radios.Get(0))
                        ->Sense({CurrentSlot(), 0, 1}, {100, {}}, -200);
                }
                pool.Send(Create<Packet>(20 + i * 37 % 1200), i % 3 == 0);
                Pool::Run(1 + i % 5);
            }
            Simulator::Destroy();
            return std::pair(pool.slots, pool.firstPrbs);
        };
        const auto listed = send(true);
        NS_TEST_EXPECT_MSG_GT(listed.first.size(), 200, "blocks and repeats");
        NS_TEST_EXPECT_MSG_EQ((send(false) == listed), true, "the same resources");
    }

    void Selection()
    {
        // Ten slots of one subchannel. Each was reserved 100 slots ago, 2 dB above the one before.
        sidelink::SensingMemory selector;
        for (Slot i = 0; i < 10; ++i)
        {
            selector.NoteHeard({1 + i, 0, 1}, {100, {}}, -100.5 + 2 * i);
        }
        sidelink::SensingMemory::Request
            request{100, 101, 110, 1, 1, 1, 0, 100, -128, 0.2, [](Slot) { return true; }};
        const auto slots = [&] {
            std::string listed;
            for (const auto& resource : selector.FindCandidates(request))
            {
                listed += std::to_string(resource.slot) + " ";
            }
            return listed;
        };
        NS_TEST_EXPECT_MSG_EQ(slots(), "101 102 ", "the threshold stops at -98 dBm");
        request.leastShare = 0.35;
        NS_TEST_EXPECT_MSG_EQ(slots(), "101 102 103 104 105 ", "-95 leaves three, -92 five");
        selector.NoteDeaf(2);
        NS_TEST_EXPECT_MSG_EQ(slots(), "101 103 104 105 ", "a slot that was not heard is avoided");
    }

  private:
    void DoRun() override
    {
        (this->*m_body)();
        Simulator::Destroy();
    }

    Body m_body;
};

struct Suite : TestSuite
{
    Suite()
        : TestSuite("sidelink", Type::UNIT)
    {
        AddTestCase(
            new SidelinkTest("a large packet is cut and joined", &SidelinkTest::Segmentation));
        AddTestCase(new SidelinkTest("unicast is repeated on feedback", &SidelinkTest::Harq));
        AddTestCase(new SidelinkTest("RLC sends control again", &SidelinkTest::AcknowledgedMode));
        AddTestCase(
            new SidelinkTest("a receiver that has gone is named", &SidelinkTest::ReceiverGone));
        AddTestCase(
            new SidelinkTest("a repeat waits for a free slot", &SidelinkTest::EveryAttempt));
        AddTestCase(
            new SidelinkTest("control goes ahead of a full queue", &SidelinkTest::Priority));
        AddTestCase(new SidelinkTest("a periodic grant is kept for a while",
                                     &SidelinkTest::SemiPersistence));
        AddTestCase(new SidelinkTest("with nothing reserved, the draw is the same",
                                     &SidelinkTest::ShortCut));
        AddTestCase(
            new SidelinkTest("the threshold rises in steps of 3 dB", &SidelinkTest::Selection));
    }
} g_suite;
} // namespace
