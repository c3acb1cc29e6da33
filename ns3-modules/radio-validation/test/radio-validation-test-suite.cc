#include "ns3/stock-stack-experiments.h"
#include "ns3/test.h"

using namespace ns3;

namespace
{
class StockStackTest : public TestCase
{
  public:
    StockStackTest(const std::string& setUp, uint32_t hops)
        : TestCase("UDP echo and TCP over " + setUp),
          m_setUp(setUp),
          m_hops(hops)
    {
    }

  private:
    void DoRun() override
    {
        const auto result = validation::RunStockStack(m_setUp, 10, 200'000);
        NS_TEST_EXPECT_MSG_EQ(result.echoesReturned, 10, "echoes");
        NS_TEST_EXPECT_MSG_EQ(result.tcpBytesReceived, 200'000, "TCP bytes");
        NS_TEST_EXPECT_MSG_EQ(result.hops, m_hops, "hops");
    }

    std::string m_setUp;
    uint32_t m_hops;
};

struct Suite : TestSuite
{
    Suite()
        : TestSuite("radio-validation", Type::SYSTEM)
    {
        AddTestCase(new StockStackTest("uu", 1));
        AddTestCase(new StockStackTest("sidelink", 1));
        AddTestCase(new StockStackTest("aodv", 3));
        AddTestCase(new StockStackTest("olsr", 3));
    }
} g_suite;
} // namespace
