#include "ns3/constant-position-mobility-model.h"
#include "ns3/mcs-table.h"
#include "ns3/slot-channel.h"
#include "ns3/slot-scheduler.h"
#include "ns3/test.h"

#include <random>
#include <set>

using namespace ns3;
using namespace ns3::radio;

namespace
{
/// A radio with no MAC: the test says what it sends, and where.
struct BareRadio : SlotNetDevice
{
    bool Send(Ptr<Packet> packet, const Address& to, uint16_t protocol) override
    {
        return Enqueue(queue, packet, protocol, Mac48Address::ConvertFrom(to));
    }

    void NotifyOutcome(const Transmission&, const Reception& reception) override
    {
        last = reception;
    }

    void DoSwitchOff() override
    {
    }

    Ptr<TransportBlock> Prepare(const BareRadio& to, uint8_t mcs)
    {
        Send(Create<Packet>(20), to.GetMac(), 0);
        const auto block = Create<TransportBlock>();
        block->segments = queue.Take(100);
        block->destination = to.GetMac();
        block->mcs = mcs;
        block->prbs = 10;
        return block;
    }

    void Transmit(Ptr<TransportBlock> block, uint16_t firstPrb, double powerDbm)
    {
        GetSlotChannel().Transmit({this, block, LinkKind::SIDELINK, firstPrb, powerDbm});
    }

    SduQueue queue;
    Reception last;
};

class ChannelTest : public TestCase
{
  public:
    ChannelTest()
        : TestCase("a slot is decided by noise, interference and half duplex")
    {
    }

  private:
    static constexpr double NOISE_DBM = -99.44; // -174 dBm/Hz, 3.6 MHz and a noise figure of 9 dB

    Ptr<BareRadio> AddRadio() const
    {
        const auto node = CreateObject<Node>();
        node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        const auto radio = CreateObject<BareRadio>();
        radio->Install(node, m_channel);
        return radio;
    }

    static void EndSlot()
    {
        Simulator::Stop(StartOf(1));
        Simulator::Run();
    }

    void DoRun() override
    {
        // With no loss, a transmit power is the received power.
        m_channel = CreateObject<SlotChannel>();
        m_channel->SetPropagationLossModel(CreateObject<RangePropagationLossModel>());
        const auto a = AddRadio();
        const auto b = AddRadio();
        const auto c = AddRadio();

        a->Transmit(a->Prepare(*b, 13), 0, -70);
        c->Transmit(c->Prepare(*a, 13), 10, -40);
        EndSlot();
        NS_TEST_EXPECT_MSG_EQ_TOL(a->last.sinrDb,
                                  -70 - NOISE_DBM,
                                  0.01,
                                  "other blocks do not interfere");
        NS_TEST_EXPECT_MSG_EQ(std::string(ToString(c->last.outcome)),
                              "half_duplex",
                              "a is sending");

        a->Transmit(a->Prepare(*b, 13), 0, -70);
        c->Transmit(c->Prepare(*b, 13), 0, -85);
        EndSlot();
        NS_TEST_EXPECT_MSG_EQ_TOL(a->last.sinrDb,
                                  -70 - ToDb(FromDb(-85) + FromDb(NOISE_DBM)),
                                  0.01,
                                  "SINR");
        NS_TEST_EXPECT_MSG_EQ(std::string(ToString(a->last.outcome)), "delivered", "the stronger");
        NS_TEST_EXPECT_MSG_EQ(std::string(ToString(c->last.outcome)), "collision", "the weaker");

        a->Transmit(a->Prepare(*b, 13), 0, -50);
        c->Transmit(c->Prepare(*b, 13), 5, -50);
        EndSlot();
        NS_TEST_EXPECT_MSG_EQ_TOL(a->last.sinrDb,
                                  ToDb(1 + 5.16 * std::log(2)),
                                  0.01,
                                  "half overlapped");

        // MCS 13 loses a tenth at 6.02 dB; 4000 blocks measure that to 0.005.
        int lost = 0;
        for (int block = 0; block < 4000; ++block)
        {
            a->Transmit(a->Prepare(*b, 13), 0, NOISE_DBM + 6.02);
            EndSlot();
            lost += a->last.outcome == Outcome::WEAK_SIGNAL;
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(lost / 4000.0, 0.1, 0.015, "block errors");

        const auto block = a->Prepare(*b, 13);
        for (const std::string expected : {"weak_signal", "delivered"})
        {
            a->Transmit(block, 0, NOISE_DBM + 4.1);
            EndSlot();
            NS_TEST_EXPECT_MSG_EQ(std::string(ToString(a->last.outcome)),
                                  expected,
                                  "two attempts add 3 dB");
        }

        m_channel->SetReach(*a, {0, 0, 30});
        for (const auto& [radiusM, expected] :
             {std::pair{20.1, "delivered"}, {19.9, "out_of_range"}})
        {
            m_channel->SetReach(*b, {30, 40, radiusM});
            a->Transmit(a->Prepare(*b, 13), 0, -50);
            EndSlot();
            NS_TEST_EXPECT_MSG_EQ(std::string(ToString(a->last.outcome)), expected, "50 m apart");
        }

        // LTE's grid: resource blocks of half the width, and subframes of 1 ms.
        Simulator::Destroy();
        m_channel = CreateObject<SlotChannel>(Numerology{1'000'000, 14, 180e3});
        m_channel->SetPropagationLossModel(CreateObject<RangePropagationLossModel>());
        const auto first = AddRadio();
        const auto second = AddRadio();
        first->Transmit(first->Prepare(*second, 13), 0, -70);
        first->last.sinrDb = 0;
        Simulator::Stop(MicroSeconds(928));
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(first->last.sinrDb, 0, "not decided before the 14th symbol");
        Simulator::Stop(MicroSeconds(1));
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ_TOL(first->last.sinrDb,
                                  -70 - (NOISE_DBM - 3.01),
                                  0.01,
                                  "half the noise");
        m_channel = nullptr;
        Simulator::Destroy();
    }

    Ptr<SlotChannel> m_channel;
};

class DrawTest : public TestCase
{
  public:
    DrawTest()
        : TestCase("a block is decoded if its draw is no less than the error rate")
    {
    }

  private:
    void DoRun() override
    {
        int differing = 0;
        for (uint8_t mcs = 0; mcs <= HIGHEST_MCS; ++mcs)
        {
            for (int hundredthsDb = -1500; hundredthsDb < 3000; ++hundredthsDb)
            {
                const double sinrDb = hundredthsDb / 100.0;
                for (const double draw : {0.001, 0.0109, 0.0111, 0.5})
                {
                    differing +=
                        IsDecoded(mcs, sinrDb, draw) != (draw >= BlockErrorRate(mcs, sinrDb));
                }
            }
        }
        NS_TEST_EXPECT_MSG_EQ(differing, 0, "cases that differ");
    }
};

class QueueTest : public TestCase
{
  public:
    QueueTest()
        : TestCase("control goes first, and what does not fit is cut")
    {
    }

  private:
    void DoRun() override
    {
        SduQueue queue;
        for (const auto& [trafficClass, bytes] :
             {std::pair{TrafficClass::DATA, 100}, std::pair{TrafficClass::CONTROL, 30}})
        {
            const auto sdu = Create<Sdu>();
            sdu->trafficClass = trafficClass;
            sdu->unsentBytes = bytes;
            queue.Push(sdu);
        }
        const std::vector<Segment> segments = queue.Take(76);
        NS_TEST_ASSERT_MSG_EQ(segments.size(), 2, "segments");
        NS_TEST_EXPECT_MSG_EQ(segments[0].bytes, 30, "all of the control packet");
        NS_TEST_EXPECT_MSG_EQ(segments[1].bytes, 40, "the rest, less two subheaders");
        NS_TEST_EXPECT_MSG_EQ(queue.GetBytes(), 63, "left, with its subheader");
    }
};

class SchedulerTest : public TestCase
{
  public:
    SchedulerTest()
        : TestCase("the slot scheduler gives events in the order of a sorted set")
    {
    }

  private:
    void DoRun() override
    {
        const auto scheduler = CreateObject<SlotScheduler>();
        std::set<Scheduler::Event> sorted;
        std::mt19937_64 draw(1); // NOLINT(*-generator-seed): the test must repeat
        uint64_t nowNs = 0;
        for (uint32_t uid = 0; uid < 50'000 || !sorted.empty(); ++uid)
        {
            if (uid < 50'000 && (sorted.empty() || draw() % 2 == 0))
            {
                // From the same instant to over a minute ahead.
                const uint64_t delayNs = draw() % (uint64_t{1} << draw() % 37);
                const Scheduler::Event event{nullptr, {nowNs + delayNs, uid, 0}};
                scheduler->Insert(event);
                sorted.insert(event);
            }
            else if (draw() % 8 == 0)
            {
                scheduler->Remove(
                    sorted.extract(std::next(sorted.begin(), draw() % sorted.size())).value());
            }
            else
            {
                const Scheduler::Event first = sorted.extract(sorted.begin()).value();
                NS_TEST_ASSERT_MSG_EQ(scheduler->PeekNext().key.m_uid, first.key.m_uid, "next");
                NS_TEST_ASSERT_MSG_EQ(scheduler->RemoveNext().key.m_uid, first.key.m_uid, "taken");
                nowNs = first.key.m_ts;
            }
            NS_TEST_ASSERT_MSG_EQ(scheduler->IsEmpty(), sorted.empty(), "empty");
        }
    }
};

struct Suite : TestSuite
{
    Suite()
        : TestSuite("slot-radio", Type::UNIT)
    {
        AddTestCase(new ChannelTest);
        AddTestCase(new DrawTest);
        AddTestCase(new QueueTest);
        AddTestCase(new SchedulerTest);
    }
} g_suite;
} // namespace
