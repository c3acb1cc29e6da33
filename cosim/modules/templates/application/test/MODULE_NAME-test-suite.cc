#include "ns3/MODULE_NAME-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"
#include "ns3/test.h"

using namespace ns3;

namespace
{
class BeaconTest : public TestCase
{
  public:
    BeaconTest()
        : TestCase("on a perfect channel each of two nodes hears a beacon a second")
    {
    }

  private:
    void DoRun() override
    {
        const NodeContainer nodes(2);
        InternetStackHelper().Install(nodes);
        Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(SimpleNetDeviceHelper().Install(nodes));
        const auto listener = CreateObject<CLASS_NAME>();
        nodes.Get(0)->AddApplication(listener);
        nodes.Get(1)->AddApplication(CreateObject<CLASS_NAME>());
        Simulator::Stop(Seconds(5));
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(listener->GetHeard(), 5, "Wrong number of beacons");
        Simulator::Destroy();
    }
};

class Suite : public TestSuite
{
  public:
    Suite()
        : TestSuite("MODULE_NAME")
    {
        AddTestCase(new BeaconTest);
    }
} g_suite;
} // namespace
