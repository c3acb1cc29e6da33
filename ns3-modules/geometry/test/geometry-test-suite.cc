#include "ns3/geometry-helper.h"
#include "ns3/simulator.h"
#include "ns3/test.h"

#include <random>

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
        const auto site = GeometryHelper::AddFixedStation(city, {100, 0, 12}, {2, true});
        const auto look = [&] {
            const auto [first, second] = city->LocateInOrder(car, site);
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

class IndexTest : public TestCase
{
  public:
    IndexTest()
        : TestCase("a search along a segment meets each prism that it crosses, once")
    {
    }

  private:
    void DoRun() override
    {
        using geometry::Point;
        std::mt19937 source(1); // NOLINT(*-generator-seed): the test must repeat
        const auto draw = [&](double most) {
            return std::uniform_real_distribution(0.0, most)(source);
        };
        std::vector<geometry::Prism> stars(600);
        for (geometry::Prism& star : stars)
        {
            const Point centre{draw(400), draw(400)};
            const double turnRad = draw(7);
            const int corners = 3 + static_cast<int>(draw(60));
            star.rings.emplace_back();
            for (int corner = 0; corner < corners; ++corner)
            {
                const double angleRad = turnRad + 2 * M_PI * corner / corners;
                star.rings[0].push_back(centre + Point{std::cos(angleRad), std::sin(angleRad)} *
                                                     (1 + draw(25)));
            }
        }
        const geometry::PrismIndex index(stars);
        size_t mostCrossed = 0;
        for (int ray = 0; ray < 300; ++ray)
        {
            const Point a{draw(500) - 50, draw(500) - 50};
            const Point b = ray % 2 == 0 ? Point{draw(400), draw(400)} : a + Point{0, draw(30)};
            std::vector<int> visits(stars.size());
            index.FindAlong(a, b, [&](uint32_t number) { return ++visits[number] < 0; });
            size_t crossed = 0;
            for (size_t number = 0; number < stars.size(); ++number)
            {
                const bool isCrossed = stars[number].IsCrossedBy(a, b);
                crossed += isCrossed;
                NS_TEST_ASSERT_MSG_EQ((visits[number] == 1 || (visits[number] == 0 && !isCrossed)),
                                      true,
                                      "ray " << ray << ", prism " << number);
            }
            mostCrossed = std::max(mostCrossed, crossed);
        }
        NS_TEST_EXPECT_MSG_GT(mostCrossed, 32, "more than fit on the stack");

        // A comb of 20 teeth, each 1 m wide.
        geometry::Prism comb{{{{39, 0}, {0, 0}}}, 0, 10};
        for (int tooth = 0; tooth < 20; ++tooth)
        {
            const double xM = 2.0 * tooth;
            comb.rings[0].insert(comb.rings[0].end(), {{xM, 1}, {xM, 9}, {xM + 1, 9}, {xM + 1, 1}});
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(comb.GetFractionInside({-10, 5, 2}, {90, 5, 2}),
                                  0.2,
                                  1e-12,
                                  "comb");
    }
};

/// A city that is tall enough to be searched in bands.
class CityTest : public TestCase
{
  public:
    CityTest()
        : TestCase("a large city's census and its hidden links are those of brute force")
    {
    }

  private:
    double Draw(double most)
    {
        return std::uniform_real_distribution(0.0, most)(m_source);
    }

    void DoRun() override
    {
        const auto world = CreateObject<CityGeometry>();
        std::vector<geometry::Prism> blocks;
        for (int block = 0; block < 3000; ++block)
        {
            const double xM = Draw(1200);
            const double yM = Draw(4000);
            blocks.push_back(
                GeometryHelper::MakeBlock(xM, yM, xM + 1 + Draw(20), yM + 1 + Draw(30), 10));
            world->AddBuilding(blocks.back());
        }
        world->Freeze();
        world->GetRevision();
        CheckCensus(world->GetBuildings(), blocks);
        CheckSight(*world, blocks);
    }

    void CheckCensus(const geometry::PrismIndex& index, const std::vector<geometry::Prism>& blocks)
    {
        for (int link = 0; link < 200; ++link)
        {
            const geometry::Point a{Draw(1600) - 200, Draw(4800) - 400};
            const geometry::Ellipse around{a,
                                           a + geometry::Point{Draw(400) - 200, Draw(400) - 200},
                                           300.0 + 100 * (link % 4)};
            std::array<uint32_t, 2> counts{}; // Surely inside, and perhaps in single precision
            std::array<double, 2> areasM2{};
            for (const geometry::Prism& block : blocks)
            {
                const auto [low, high] = block.GetBox();
                const geometry::Point centre = (low + high) * 0.5;
                const double spareM = around.rangeM + Length(high - low) -
                                      Length(centre - around.focusA) -
                                      Length(centre - around.focusB);
                for (const size_t loosely : {0, 1})
                {
                    const bool isInside = spareM > (loosely == 1 ? -0.01 : 0.01);
                    counts[loosely] += isInside;
                    areasM2[loosely] += isInside * (high.x - low.x) * (high.y - low.y);
                }
            }
            const auto [count, areaM2] = index.CountInside(around);
            NS_TEST_ASSERT_MSG_EQ((count >= counts[0] && count <= counts[1]), true, link);
            NS_TEST_ASSERT_MSG_EQ((areaM2 > areasM2[0] - 1 && areaM2 < areasM2[1] + 1), true, link);
            NS_TEST_ASSERT_MSG_EQ(index.CountCentresInside(around), count, link);
        }
    }

    /// From few places, so that most links start with a hint, right or wrong.
    void CheckSight(const CityGeometry& world, const std::vector<geometry::Prism>& blocks)
    {
        int hidden = 0;
        for (uint64_t link = 0; link < 600; ++link)
        {
            const geometry::Antenna a{{600, 500 + 70.0 * static_cast<double>(link % 9), 2},
                                      link % 9};
            const geometry::Antenna b{a.position + Vector(Draw(120) - 30, Draw(120) - 60, 0), 9};
            const bool expected = std::ranges::any_of(blocks, [&](const geometry::Prism& block) {
                return block.GetFractionInside(a.position, b.position) > 0;
            });
            NS_TEST_ASSERT_MSG_EQ(world.IsBehindBuilding(a, b), expected, link);
            hidden += expected;
        }
        NS_TEST_EXPECT_MSG_EQ((hidden > 100 && hidden < 500), true, hidden << " were hidden");
    }

    std::mt19937 m_source{1}; // NOLINT(*-generator-seed): the test must repeat
};

struct Suite : TestSuite
{
    Suite()
        : TestSuite("geometry", Type::UNIT)
    {
        AddTestCase(new SightTest);
        AddTestCase(new IndexTest);
        AddTestCase(new CityTest);
    }
} g_suite;
} // namespace
