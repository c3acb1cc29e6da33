#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/relay-helper.h"
#include "ns3/rope-agent.h"
#include "ns3/rope-cloud.h"
#include "ns3/rope-header.h"
#include "ns3/sidelink-radio.h"
#include "ns3/tdd-uu-radio.h"
#include "ns3/test.h"

#include <iomanip>

using namespace ns3;
using station::CLOUD;

namespace
{
class WireTest : public TestCase
{
  public:
    WireTest()
        : TestCase("messages have the documented bytes, and are read back whole")
    {
    }

  private:
    static std::string ToHex(const rope::Message& message, rope::Message& readBack)
    {
        Packet packet;
        packet.AddHeader(RopeHeader(message));
        std::vector<uint8_t> bytes(packet.GetSize());
        packet.CopyData(bytes.data(), bytes.size());
        RopeHeader header;
        packet.RemoveHeader(header);
        readBack = header.message;
        std::ostringstream hex;
        for (const uint8_t byte : bytes)
        {
            hex << std::hex << std::setw(2) << std::setfill('0') << +byte;
        }
        return hex.str();
    }

    void DoRun() override
    {
        const Time early = MicroSeconds(0x10);
        const Time late = MicroSeconds(0x0100000020);
        const rope::Motion motion{early, {2.56, -0.01, 1.6}, {-2.56, 0.16, 0}};
        const std::string times = "000000000010000100000020";
        const std::string moving = "00000000001000000100ffffffff00a0ff000010";
        const std::vector<std::pair<rope::Message, std::string>> rows{
            {rope::Report{motion}, "00" + moving},
            {rope::CheckOrder{early, late, {{0x0102, 3, CLOUD}}},
             "01" + times + "00010102000003fffffe"},
            {rope::LinkCheck{early, late, motion, {5, 6}}, "02" + times + moving + "000200050006"},
            {rope::LinkReport{early, 9, -76.8, 1}, "03000000000010000009e2002710"},
            {rope::PathOrder{early, {0x010203, CLOUD}}, "0400000000001002010203fffffe"},
            {rope::TimedCheckOrder{{0x0102, 3}, early, {early, late, {}}},
             "050000010203000000000010" + times + "0000"},
            {rope::StampedPathOrder{{7, 1}, {early, {1, CLOUD}}},
             "06000000070100000000001002000001fffffe"},
            {rope::OrderAck{{0x01000000, 2}}, "070100000002"},
            {rope::PathOrder{early, {1, CLOUD}, {1, 2, CLOUD}},
             "0400000000001002000001fffffe03000001000002fffffe"},
            {rope::PathOrder{early, {1, CLOUD}, {}, 4}, "0400000000001002000001fffffe0004"},
            {rope::BroadcastLinkCheck{}, "08"},
            {rope::Survey{motion, 1, {{1, -70}}, {{0x0102, -80, 3}}},
             "09" + moving + "0001010001ba01000102b003"}};
        for (const auto& [message, expected] : rows)
        {
            rope::Message readBack;
            rope::Message unused;
            NS_TEST_EXPECT_MSG_EQ(ToHex(message, readBack), expected, "written");
            NS_TEST_EXPECT_MSG_EQ(ToHex(readBack, unused), expected, "read and written again");
        }
    }
};

class LinkCheckTest : public TestCase
{
  public:
    /// Vehicle 2 is `gapM` from vehicle 1 when checked, and drives away at 10 m/s.
    LinkCheckTest(const std::string& name, double lossDb, double gapM, bool qualifies)
        : TestCase(name),
          m_lossDb(lossDb),
          m_gapM(gapM),
          m_qualifies(qualifies)
    {
    }

  private:
    void DoRun() override
    {
        const NodeContainer nodes(3);
        std::array<Ptr<ConstantVelocityMobilityModel>, 3> places;
        for (size_t i = 0; i < 3; ++i)
        {
            places[i] = CreateObject<ConstantVelocityMobilityModel>();
            nodes.Get(i)->AggregateObject(places[i]);
        }
        places[2]->SetPosition({m_gapM - 9, 0, 0});
        places[2]->SetVelocity({10, 0, 0});
        const auto loss = CreateObject<MatrixPropagationLossModel>();
        loss->SetDefaultLoss(100);
        loss->SetLoss(places[1], places[2], m_lossDb);
        const RelayHelper helper(loss, CreateObject<SidelinkRadio>(), CreateObject<TddUuRadio>());
        helper.InstallBaseStation(nodes.Get(0));
        Ptr<RelayNetDevice> device;
        for (const station::StationId id : {1, 2})
        {
            device = helper.InstallVehicle(nodes.Get(id));
            CreateObject<RopeAgent>()->Install(device);
            RelayHelper::SwitchOn(device, id);
        }
        const auto cloud = CreateObject<RopeCloud>();
        cloud->Install(helper.GetGateway());
        const auto runUntil = [](int milliseconds) {
            Simulator::Stop(MilliSeconds(milliseconds) - Simulator::Now());
            Simulator::Run();
        };

        device->PrepareLink(1); // The timer of 30 ms leaves no time for that
        runUntil(900);
        cloud->AddCheck(1, {2, 1, CLOUD});
        cloud->AddCheck(2, {1, CLOUD});
        cloud->OrderChecks(MilliSeconds(930), Seconds(1));
        runUntil(930);
        std::multimap<station::StationId, double> reportedDbm;
        for (const rope::LinkReportRow& report : cloud->TakeLinkReports())
        {
            reportedDbm.emplace(report.sender, report.strengthDbm);
        }
        NS_TEST_ASSERT_MSG_EQ(reportedDbm.count(1), 1, "two paths share one check of a link");
        NS_TEST_EXPECT_MSG_EQ_TOL(reportedDbm.find(1)->second,
                                  24 - 100,
                                  0.01,
                                  "as on the downlink");
        NS_TEST_ASSERT_MSG_EQ(reportedDbm.contains(2), m_qualifies, "reported");
        if (m_qualifies)
        {
            NS_TEST_EXPECT_MSG_EQ_TOL(reportedDbm.find(2)->second, 23 - m_lossDb, 0.01, "strength");
        }

        cloud->OrderPath({2, 1, CLOUD}, Seconds(1));
        for (const auto& [milliseconds, stations] :
             {std::pair{999, 2U}, {1000, 3U}, {2999, 3U}, {3000, 2U}})
        {
            runUntil(milliseconds);
            NS_TEST_EXPECT_MSG_EQ(device->GetDataRoute().size(),
                                  stations,
                                  "at " << milliseconds << " ms");
        }
        Simulator::Destroy();
    }

    double m_lossDb;
    double m_gapM;
    bool m_qualifies;
};

struct Suite : TestSuite
{
    Suite()
        : TestSuite("rope", Type::UNIT)
    {
        AddTestCase(new WireTest);
        AddTestCase(new LinkCheckTest("a strong link that lasts is reported", 102.9, 288.5, true));
        AddTestCase(new LinkCheckTest("a weak link is not", 103.1, 100, false));
        AddTestCase(new LinkCheckTest("nor one that ends within the next cycle", 90, 289.5, false));
    }
} g_suite;
} // namespace
