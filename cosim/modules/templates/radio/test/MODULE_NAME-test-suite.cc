#include "ns3/MODULE_NAME-module.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/test.h"

using namespace ns3;

namespace
{
Ptr<RadioNetDevice>
InstallAt(V2vRadio& radio, double xM)
{
    const auto node = CreateObject<Node>();
    const auto place = CreateObject<ConstantPositionMobilityModel>();
    place->SetPosition({xM, 0, 1.5});
    node->AggregateObject(place);
    return radio.Install(node);
}

class RangeTest : public TestCase
{
  public:
    RangeTest()
        : TestCase("a broadcast reaches the radios above the sensitivity, and no other")
    {
    }

  private:
    void DoRun() override
    {
        // The loss is 46.7 dB + 30 lg(d / 1 m), so 23 dBm fall to -90 dBm at 162 m.
        const auto radio = CreateObject<CLASS_NAME>();
        radio->GetChannel()->SetPropagationLossModel(
            CreateObject<LogDistancePropagationLossModel>());
        const auto sender = InstallAt(*radio, 0);
        std::vector<double> heardAtM;
        for (const double xM : {160.0, 165.0})
        {
            InstallAt(*radio, xM)
                ->SetReceiveCallback(
                    [&, xM](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
                        heardAtM.push_back(xM);
                        return true;
                    });
        }
        sender->Send(Create<Packet>(100), sender->GetBroadcast(), 0);
        Simulator::Run();
        Simulator::Destroy();
        NS_TEST_ASSERT_MSG_EQ((heardAtM == std::vector{160.0}), true, "Wrong receivers");
    }
};

class Suite : public TestSuite
{
  public:
    Suite()
        : TestSuite("MODULE_NAME")
    {
        AddTestCase(new RangeTest);
    }
} g_suite;
} // namespace
