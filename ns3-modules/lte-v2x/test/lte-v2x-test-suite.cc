#include "../../radio/test/method-suite.h"
#include "../../radio/test/radio-field.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/lte-v2x-radio.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

using namespace ns3;
using namespace ns3::radio;

namespace
{
struct Pool : RadioField
{
    Pool(double lossDb, int count)
        : RadioField(lossDb)
    {
        radio->GetChannel()->SetPropagationLossModel(loss);
        Install(*radio, count);
        Config::Reset();
        Run(1000);
    }

    /// Each sends 190 bytes every 100 ms, at its own time.
    void Beacon(int rounds)
    {
        for (int round = 0; round < rounds; ++round)
        {
            for (size_t sender = 0; sender < radios.size(); ++sender)
            {
                Send(sender, -1, 190, MilliSeconds(100));
                Run(100.0 / radios.size());
            }
        }
        Run(200);
    }

    Ptr<LteV2xRadio> radio{CreateObject<LteV2xRadio>()};
};

struct Cases : TestCase
{
    using TestCase::TestCase;

    /// TS 36.213 table 7.1.7.2.1-1, less 7 bytes of header.
    void BlockSizes()
    {
        const auto pool = CreateObject<LteV2xChannel>();
        NS_TEST_EXPECT_MSG_EQ(pool->GetRoomBytes(8, 2), 2536 / 8 - 7, "18 resource blocks");
        NS_TEST_EXPECT_MSG_EQ(pool->GetRoomBytes(11, 3), 4776 / 8 - 7, "27, since 28 has a 7");
    }

    void GrantsLastFiveToFifteenBlocks()
    {
        Pool pool(80, 2);
        pool.Beacon(600);
        std::erase_if(pool.sent,
                      [&](const auto& each) { return each.sender != pool.radios[0]->GetMac(); });
        int grants = 1;
        for (size_t next = 1; next < pool.sent.size(); ++next)
        {
            grants += pool.sent[next].start - pool.sent[next - 1].start != MilliSeconds(100);
        }
        NS_TEST_EXPECT_MSG_EQ(pool.sent.size(), 600, "all are sent");
        NS_TEST_EXPECT_MSG_EQ_TOL(600.0 / grants, 10, 1.2, "blocks a grant");
    }

    static double FindCollidedShare(const std::string& selection)
    {
        Config::SetDefault("ns3::PoolNetDevice::Selection", StringValue(selection));
        Config::SetDefault("ns3::LteV2xChannel::Subchannels", UintegerValue(2));
        Pool pool(80, 25);
        pool.Beacon(400);
        const double share = pool.ShareOf(Outcome::COLLISION) + pool.ShareOf(Outcome::HALF_DUPLEX);
        Simulator::Destroy();
        return share;
    }

    void SensingAvoidsOthers()
    {
        // Each takes a whole subframe of the 100, and another is in it with 1 − 0.99²⁴.
        NS_TEST_EXPECT_MSG_EQ_TOL(FindCollidedShare("ns3::RandomSelection"),
                                  0.214,
                                  0.03,
                                  "at random");
        NS_TEST_EXPECT_MSG_LT(FindCollidedShare(""), 0.06, "with sensing");
    }

    void RepeatsAreCombined()
    {
        // 2 dB over the noise of 20 resource blocks, where MCS 8 needs 3.3.
        const auto countReceived = [](int repeats) {
            Config::SetDefault("ns3::LteV2xNetDevice::BlindRepeats", UintegerValue(repeats));
            Pool pool(23 + 99.44 - 2, 2);
            for (int round = 0; round < 50; ++round)
            {
                pool.Send(0, round % 2 ? 1 : -1, 300);
                Pool::Run(100);
            }
            Simulator::Destroy();
            return std::pair(pool.received[1], pool.sent.size());
        };
        NS_TEST_EXPECT_MSG_EQ((countReceived(0) == std::pair(0, size_t{50})), true, "once");
        NS_TEST_EXPECT_MSG_EQ((countReceived(1) == std::pair(50, size_t{100})), true, "twice");
    }

    void LargePacketsGoInPieces()
    {
        Pool pool(80, 2);
        pool.Send(0, -1, 3000);
        pool.Send(0, 1, 3000);
        Pool::Run(300);
        NS_TEST_EXPECT_MSG_EQ(pool.received[1], 2, "both are whole");
        NS_TEST_EXPECT_MSG_EQ(pool.sent.size(), 8, "of up to 831 bytes");
    }

    void CongestionControl()
    {
        Config::SetDefault("ns3::RadioNetDevice::CongestionControl", BooleanValue(true));
        Config::SetDefault("ns3::LteV2xChannel::Subchannels", UintegerValue(2));
        Pool pool(80, 100);
        NS_TEST_EXPECT_MSG_EQ(pool.radios[0]->GetPermittedInterval(190), Time(), "a quiet channel");
        for (int round = 0; round < 3; ++round)
        {
            for (int sender = 1; sender < 75; ++sender)
            {
                pool.Send(sender, -1, 190, MilliSeconds(100));
            }
            Pool::Run(100);
            pool.radios[0]->GetPermittedInterval(190);
        }
        // At a CBR of 0.3 to 0.65 it may take 3 %: a subframe in 33, and the next interval is 50.
        NS_TEST_EXPECT_MSG_EQ(pool.radios[0]->GetPermittedInterval(190), MilliSeconds(50), "busy");
    }
};

const MethodSuite<Cases> g_suite(
    "lte-v2x",
    {{"blocks have the standard's sizes", &Cases::BlockSizes},
     {"a grant lasts about a second", &Cases::GrantsLastFiveToFifteenBlocks},
     {"sensing avoids others", &Cases::SensingAvoidsOthers},
     {"a blind repeat is combined", &Cases::RepeatsAreCombined},
     {"a large packet goes in pieces", &Cases::LargePacketsGoInPieces},
     {"congestion control limits the share", &Cases::CongestionControl}});
} // namespace
