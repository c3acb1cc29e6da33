#include "ns3/cell-selector.h"
#include "ns3/mobility-helper.h"
#include "ns3/socket.h"
#include "ns3/test.h"
#include "ns3/uinteger.h"
#include "ns3/uu-helper.h"

using namespace ns3;
using namespace ns3::radio;

namespace
{
/// Two cells and two terminals, with every loss set by the test.
struct Cells
{
    Cells()
    {
        const NodeContainer nodes(4);
        MobilityHelper().Install(nodes);
        loss->SetDefaultLoss(1000);
        for (size_t i = 0; i < 2; ++i)
        {
            cells[i] = helper.InstallBaseStation(nodes.Get(i));
            terminals[i] = helper.InstallTerminal(nodes.Get(2 + i));
            terminals[i]->SetReceiveCallback(
                [this, i](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
                    ++received[i];
                    return true;
                });
        }
        helper.GetChannel()->TraceConnectWithoutContext(
            "Frame",
            Callback<void, const Frame&>([this](const Frame& frame) {
                last = frame.receptions.front();
                lastMcs = frame.transmission.block->mcs;
                lastAttempt = frame.transmission.block->attempts;
            }));
    }

    void SetLoss(size_t cell, size_t terminal, double lossDb) const
    {
        loss->SetLoss(cells[cell]->GetMobility(), terminals[terminal]->GetMobility(), lossDb);
    }

    bool SendDown(size_t cell, size_t terminal) const
    {
        return cells[cell]->Send(Create<Packet>(1000), terminals[terminal]->GetAddress(), 0);
    }

    /// Keeps the downlink queues of both terminals full for a second.
    void Saturate(size_t secondTerminalsCell)
    {
        received = {};
        for (int ms = 0; ms < 1000; ++ms)
        {
            while (SendDown(0, 0) || SendDown(secondTerminalsCell, 1))
            {
            }
            Run(1);
        }
    }

    static void Run(int milliseconds)
    {
        Simulator::Stop(MilliSeconds(milliseconds));
        Simulator::Run();
    }

    Ptr<MatrixPropagationLossModel> loss{CreateObject<MatrixPropagationLossModel>()};
    UuHelper helper{loss};
    std::array<Ptr<UuBaseStationNetDevice>, 2> cells;
    std::array<Ptr<UuTerminalNetDevice>, 2> terminals;
    std::array<double, 2> received{};
    Reception last;
    int lastMcs{0};
    int lastAttempt{0};
};

constexpr double LOSS_AT_0_DB_SNR = 24 + 92.36; // The noise in 51 resource blocks is -92.36 dBm

class UuTest : public TestCase
{
  public:
    using Body = void (UuTest::*)();

    UuTest(const std::string& name, Body body)
        : TestCase(name),
          m_body(body)
    {
    }

    void AdaptationAndHarq()
    {
        Cells net;
        net.SetLoss(0, 0, LOSS_AT_0_DB_SNR - 8.5);
        Cells::Run(110);
        net.SendDown(0, 0);
        Cells::Run(20);
        NS_TEST_EXPECT_MSG_EQ(net.lastMcs, 13, "8.5 dB less the margin of 2 allows 6.0, not 7.0");
        NS_TEST_EXPECT_MSG_EQ_TOL(net.last.sinrDb, 8.5, 0.01, "SINR");

        // A fade between two measurements: 2.1 dB twice is 5.1 dB, and thrice 6.9 dB.
        net.SetLoss(0, 0, LOSS_AT_0_DB_SNR - 2.1);
        net.SendDown(0, 0);
        Cells::Run(20);
        NS_TEST_EXPECT_MSG_EQ(net.lastAttempt, 3, "attempts");
        NS_TEST_EXPECT_MSG_EQ(net.received[0], 2, "delivered");
    }

    void LateReports()
    {
        // Measurements fall at 0.75 ms and each 20 ms after it.
        for (const auto& [waitMs, mcs] : {std::pair(15, 13), {22, 28}})
        {
            Cells net;
            net.terminals[0]->SetAttribute("ReportDelay", TimeValue(MilliSeconds(10)));
            net.SetLoss(0, 0, LOSS_AT_0_DB_SNR - 8.5);
            Cells::Run(110);
            net.SetLoss(0, 0, LOSS_AT_0_DB_SNR - 40);
            Cells::Run(waitMs);
            net.SendDown(0, 0);
            Cells::Run(4);
            NS_TEST_EXPECT_MSG_EQ(net.lastMcs, mcs, "measured at 120.75 ms, and known 10 ms later");
            Simulator::Destroy();
        }
    }

    /// The cell cannot know from a request how much waits.
    void RequestAndReport()
    {
        for (const auto& [bytes, level] :
             {std::pair(0U, 0U), {9, 10}, {11, 14}, {200, 276}, {1'000'000, 150'000}})
        {
            NS_TEST_EXPECT_MSG_EQ(uu::RoundUpToBufferLevel(bytes),
                                  level,
                                  "TS 38.321 table 6.1.3.1-1");
        }
        std::map<uint32_t, std::vector<int>> prbsByBytes;
        for (const uint32_t bytes : {20, 2000})
        {
            Cells net;
            net.helper.GetChannel()->TraceConnectWithoutContext(
                "Frame",
                Callback<void, const Frame&>([&](const Frame& frame) {
                    prbsByBytes[bytes].push_back(frame.transmission.block->prbs);
                }));
            net.SetLoss(0, 0, 80);
            Cells::Run(110);
            net.terminals[0]->Send(Create<Packet>(bytes), net.cells[0]->GetAddress(), 0);
            Cells::Run(20);
            Simulator::Destroy();
        }
        NS_TEST_ASSERT_MSG_EQ(prbsByBytes[20].size(), 1, "a small packet fits the first grant");
        NS_TEST_ASSERT_MSG_EQ(prbsByBytes[2000].size(), 2, "a large one needs the report");
        NS_TEST_EXPECT_MSG_EQ(prbsByBytes[2000][0], prbsByBytes[20][0], "whatever waits");
    }

    void ControlCapacity()
    {
        const double oneElementDb = GetMcs(8).sinrAt1PercentDb;
        for (const auto& [belowDb, elements] : {std::pair(0, 1), {3, 2}, {4, 4}, {9, 8}, {30, 8}})
        {
            NS_TEST_EXPECT_MSG_EQ(uu::ControlElementsFor(oneElementDb - belowDb, 8),
                                  elements,
                                  "twice as many for each 3 dB, within the slot's");
        }
        Cells net;
        uu::ControlChannel control;
        const auto countGrants = [&](Slot slot, int most) {
            int grants = 0;
            while (grants < most && control.Take(*net.helper.GetChannel(), slot, 2, 8))
            {
                ++grants;
            }
            return grants;
        };
        NS_TEST_EXPECT_MSG_EQ(countGrants(5, 99), 4, "a downlink slot has its own");
        NS_TEST_EXPECT_MSG_EQ(countGrants(7, 1), 1, "and so has another");
        NS_TEST_EXPECT_MSG_EQ(countGrants(9, 99), 16 - 5, "the uplink has the rest of DDDS");
        NS_TEST_EXPECT_MSG_EQ(countGrants(14, 99), 16, "which does not carry over");

        // Two small packets share a slot, unless there is room for only one grant.
        for (const int elements : {0, 1})
        {
            net.cells[0]->SetAttribute("ControlElements", UintegerValue(elements));
            net.SetLoss(0, 0, LOSS_AT_0_DB_SNR - 40);
            net.SetLoss(0, 1, LOSS_AT_0_DB_SNR - 40);
            Cells::Run(500);
            net.received = {};
            for (const auto& terminal : net.terminals)
            {
                net.cells[0]->Send(Create<Packet>(50), terminal->GetAddress(), 0);
            }
            while (net.received[0] + net.received[1] == 0)
            {
                Simulator::Stop(MicroSeconds(100));
                Simulator::Run();
            }
            NS_TEST_EXPECT_MSG_EQ(net.received[0] + net.received[1], 2 - elements, "in one slot");
        }
    }

    void RobustControl()
    {
        Cells net;
        const auto sendControl = [&] {
            const auto packet = Create<Packet>(100);
            SocketPriorityTag priority;
            priority.SetPriority(Socket::NS3_PRIO_CONTROL);
            packet->AddPacketTag(priority);
            net.cells[0]->Send(packet, net.terminals[0]->GetAddress(), 0);
        };
        net.SetLoss(0, 0, LOSS_AT_0_DB_SNR - 40);
        Cells::Run(101);
        sendControl();
        Cells::Run(20);
        NS_TEST_EXPECT_MSG_EQ(net.lastMcs, 9, "QPSK, where data would get MCS 28");

        // A fade between two measurements, which outlasts HARQ's four attempts.
        net.SetLoss(0, 0, LOSS_AT_0_DB_SNR + 30);
        sendControl();
        net.SendDown(0, 0);
        Cells::Run(18);
        NS_TEST_EXPECT_MSG_EQ(net.received[0], 1, "nothing gets through");
        net.SetLoss(0, 0, LOSS_AT_0_DB_SNR - 40);
        Cells::Run(100);
        NS_TEST_EXPECT_MSG_EQ(net.received[0], 2, "RLC recovers the control, and not the data");
    }

    void PiecesAcrossCells()
    {
        Cells net;
        int arrived = 0;
        for (const auto& cell : net.cells)
        {
            cell->SetReceiveCallback(
                [&](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
                    return ++arrived > 0;
                });
        }
        net.SetLoss(0, 0, 105);
        net.SetLoss(1, 0, 108);
        Cells::Run(100);
        net.SetLoss(1, 0, 90);
        // Each needs many slots, so one is under way at the handover.
        for (int packet = 0; packet < 25; ++packet)
        {
            net.terminals[0]->Send(Create<Packet>(8000), net.cells[0]->GetAddress(), 0);
            Cells::Run(20);
        }
        Cells::Run(1000);
        NS_TEST_EXPECT_MSG_EQ(net.terminals[0]->GetCell(),
                              PeekPointer(net.cells[1]),
                              "handed over");
        NS_TEST_EXPECT_MSG_EQ(arrived, 25, "packets joined");
    }

    void Fairness()
    {
        // With steady channels, proportional fairness gives each half of the time.
        Cells net;
        net.SetLoss(0, 0, LOSS_AT_0_DB_SNR - 40);
        net.SetLoss(0, 1, LOSS_AT_0_DB_SNR - 8.5);
        Cells::Run(100);
        net.Saturate(0);
        NS_TEST_EXPECT_MSG_EQ_TOL(net.received[0] / net.received[1],
                                  5.5547 / 1.9141,
                                  0.15,
                                  "as MCS 28 to MCS 13");
    }

    void Interference()
    {
        Cells net;
        for (size_t i = 0; i < 2; ++i)
        {
            net.SetLoss(i, i, LOSS_AT_0_DB_SNR - 40);
            net.SetLoss(i, 1 - i, LOSS_AT_0_DB_SNR - 29);
        }
        Cells::Run(100);
        net.Saturate(1);
        NS_TEST_EXPECT_MSG_EQ_TOL(net.last.sinrDb, 11, 0.2, "the other cell sets the SINR");
        NS_TEST_EXPECT_MSG_EQ(net.lastMcs, 16, "and the scheduler learns it");
    }

    void Handover()
    {
        Cells net;
        net.SetLoss(0, 0, 90);
        net.SetLoss(1, 0, 96);
        Cells::Run(100);
        net.SetLoss(1, 0, 87.1);
        Cells::Run(5000);
        NS_TEST_EXPECT_MSG_EQ(net.terminals[0]->GetCell(),
                              PeekPointer(net.cells[0]),
                              "within the hysteresis");
        net.SetLoss(1, 0, 80);
        Cells::Run(250);
        NS_TEST_EXPECT_MSG_EQ(net.terminals[0]->GetCell(),
                              PeekPointer(net.cells[0]),
                              "before the time to trigger");
        Cells::Run(30);
        NS_TEST_EXPECT_MSG_EQ(net.terminals[0]->GetCell(), PeekPointer(net.cells[1]), "after it");
        net.SendDown(1, 0);
        Cells::Run(15);
        NS_TEST_EXPECT_MSG_EQ(net.received[0], 0, "held during the interruption");
        Cells::Run(30);
        NS_TEST_EXPECT_MSG_EQ(net.received[0], 1, "and then delivered");
    }

    void Outage()
    {
        Cells net;
        net.SetLoss(0, 0, 90);
        Cells::Run(100);
        net.cells[0]->SwitchOff();
        NS_TEST_EXPECT_MSG_EQ(net.SendDown(0, 0), false, "a cell that is off takes nothing");
        Cells::Run(1000);
        NS_TEST_EXPECT_MSG_EQ((net.terminals[0]->GetCell() == nullptr), true, "coverage is lost");
        NS_TEST_EXPECT_MSG_EQ(
            net.terminals[0]->Send(Create<Packet>(9), net.cells[0]->GetAddress(), 0),
            false,
            "uplink");
        net.SetLoss(1, 0, 100);
        Cells::Run(1000);
        net.SendDown(1, 0);
        Cells::Run(10);
        NS_TEST_EXPECT_MSG_EQ(net.received[0], 1, "and found again");
    }

    void UnheardCells()
    {
        // Half of each measurement counts, and a cell that is not heard counts as -30 dB.
        uu::CellSelector selector;
        const uu::CellSelector::Settings settings{0.5, 3, Time(0), -2, -5, Seconds(1)};
        const auto update = [&](const std::vector<uu::CellSelector::Measurement>& measured) {
            return selector.Update(measured, 4, Seconds(0), settings).value_or(9);
        };
        NS_TEST_EXPECT_MSG_EQ(update({}), 9, "none is heard");
        NS_TEST_EXPECT_MSG_EQ(update({{2, 50}}), 2, "from -30 dB to 10");
        NS_TEST_EXPECT_MSG_EQ(update({{0, 54}, {2, 10}, {3, -900}}), 2, "12 dB is not 3 more");
        NS_TEST_EXPECT_MSG_EQ(update({{0, 12}}), 0, "the serving cell fell silent");
        const std::vector<double> expectedDb{12, -30, -10, -30};
        NS_TEST_EXPECT_MSG_EQ((selector.ListSnrsDb() == expectedDb), true, "filtered");
        NS_TEST_EXPECT_MSG_EQ(selector.GetServingSnrDb(), 12, "of the new cell");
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
        : TestSuite("uu", Type::UNIT)
    {
        AddTestCase(
            new UuTest("the MCS follows the SINR, and HARQ a fade", &UuTest::AdaptationAndHarq));
        AddTestCase(new UuTest("the MCS follows a report after its delay", &UuTest::LateReports));
        AddTestCase(new UuTest("a request is one bit", &UuTest::RequestAndReport));
        AddTestCase(new UuTest("grants need room in the PDCCH", &UuTest::ControlCapacity));
        AddTestCase(new UuTest("control has a low MCS, and RLC", &UuTest::RobustControl));
        AddTestCase(
            new UuTest("a packet's pieces may reach two cells", &UuTest::PiecesAcrossCells));
        AddTestCase(new UuTest("the scheduler is proportionally fair", &UuTest::Fairness));
        AddTestCase(new UuTest("cells interfere", &UuTest::Interference));
        AddTestCase(new UuTest("handover follows event A3", &UuTest::Handover));
        AddTestCase(new UuTest("coverage is lost and found", &UuTest::Outage));
        AddTestCase(new UuTest("cells that are not heard fade", &UuTest::UnheardCells));
    }
} g_suite;
} // namespace
