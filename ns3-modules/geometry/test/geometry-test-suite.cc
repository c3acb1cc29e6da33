#include "ns3/geometry-helper.h"
#include "ns3/simulator.h"
#include "ns3/test.h"

using namespace ns3;
using geometry::LinkClass;

namespace
{
class SightTest : public TestCase
{
  public:
    SightTest()
        : TestCase("a building outranks foliage, which outranks a vehicle, with no loss model")
    {
    }

  private:
    void DoRun() override
    {
        const auto city = CreateObject<CityGeometry>();
        const auto car = GeometryHelper::AddFixedStation(city, {0, 0, 2}, {1});
        const auto mast = GeometryHelper::AddFixedStation(city, {100, 0, 12}, {2, true});
        const auto look = [&] {
            const auto [first, second] = city->LocateInOrder(car, mast);
            return city->Classify(first, second);
        };
        // The ray rises by 1 m in 10, so it is 10 m high at x = 80.
        city->AddBuilding(GeometryHelper::MakeBlock(80, -5, 90, 5, 9.9));
        NS_TEST_EXPECT_MSG_EQ((look().linkClass == LinkClass::LOS), true, "over a low roof");

        GeometryHelper::AddFixedStation(city, {10, 0, 4.1}, {3, false, 12, 2.5, 4});
        NS_TEST_EXPECT_MSG_EQ((look().linkClass == LinkClass::NLOSV), true, "behind a truck");

        city->AddFoliage(GeometryHelper::MakeBlock(30, -5, 70, 5, 7));
        NS_TEST_EXPECT_MSG_EQ((look().linkClass == LinkClass::NLOSF), true, "behind trees");
        NS_TEST_EXPECT_MSG_EQ_TOL(look().foliageDepthM, std::hypot(20, 2), 1e-9, "x from 30 to 50");

        city->AddBuilding(GeometryHelper::MakeBlock(80, -5, 90, 5, 10.1));
        NS_TEST_EXPECT_MSG_EQ((look().linkClass == LinkClass::NLOSB), true, "behind a building");
        Simulator::Destroy();
    }
};

struct Suite : TestSuite
{
    Suite()
        : TestSuite("geometry", Type::UNIT)
    {
        AddTestCase(new SightTest);
    }
} g_suite;
} // namespace
