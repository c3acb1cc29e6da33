#include "ns3/MODULE_NAME-module.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/test.h"

using namespace ns3;

namespace
{
class LossTest : public TestCase
{
  public:
    LossTest()
        : TestCase("8 dB a kilometre cost 4 dB over 500 m")
    {
    }

  private:
    void DoRun() override
    {
        const auto here = CreateObject<ConstantPositionMobilityModel>();
        const auto there = CreateObject<ConstantPositionMobilityModel>();
        there->SetPosition({300, 400, 0});
        const auto loss = CreateObject<CLASS_NAME>();
        loss->SetAttribute("LossPerKm", DoubleValue(8));
        NS_TEST_ASSERT_MSG_EQ_TOL(loss->CalcRxPower(23, here, there), 19, 1e-9, "Wrong power");
    }
};

class Suite : public TestSuite
{
  public:
    Suite()
        : TestSuite("MODULE_NAME")
    {
        AddTestCase(new LossTest);
    }
} g_suite;
} // namespace
