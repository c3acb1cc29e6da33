#include "ns3/boolean.h"
#include "ns3/city-channel-condition-model.h"
#include "ns3/double.h"
#include "ns3/gemv-propagation-loss-model.h"
#include "ns3/geometry-helper.h"
#include "ns3/simulator.h"
#include "ns3/single-interaction-rays.h"
#include "ns3/test.h"

#include <deque>
#include <random>
#include <sched.h>

using namespace ns3;
using geometry::LinkClass;

namespace
{
// Expected losses are outputs of GEMV² 1.2 at 4 GHz, given to two or three decimals.
constexpr double TOLERANCE_DB = 0.01;
constexpr double FREE_SPACE_100_M_DB = 84.489;
constexpr double LOG_DISTANCE_100_M_DB = 102.489;

/// Two antennas 100 m apart on the x axis.
struct Street
{
    explicit Street(double heightAM = 1.6, bool roadside = false)
        : a(GeometryHelper::AddFixedStation(world, {0, 0, heightAM}, {1, roadside}))
    {
    }

    void Add(const geometry::Prism& building) const
    {
        world->AddBuilding(building);
    }

    void Park(double xM, double yM, double lengthM, double widthM, double heightM)
    {
        GeometryHelper::AddFixedStation(world,
                                        {xM, yM, heightM + 0.1},
                                        {++lastKey, false, lengthM, widthM, heightM});
    }

    double MeanDb() const
    {
        return loss->GetLink(a, b).meanLossDb;
    }

    bool Is(LinkClass linkClass) const
    {
        return loss->GetLink(a, b).linkClass == linkClass;
    }

    double DeviationInSigmas() const
    {
        const auto link = loss->GetLink(a, b);
        return (link.lossDb - link.meanLossDb) / link.sigmaDb;
    }

    Ptr<GemvPropagationLossModel> loss{CreateObject<GemvPropagationLossModel>()};
    Ptr<CityGeometry> world{loss->GetEnvironment()};
    Ptr<MobilityModel> a;
    Ptr<MobilityModel> b{GeometryHelper::AddFixedStation(world, {100, 0, 1.6}, {2})};
    uint64_t lastKey{2};
};

class GemvTest : public TestCase
{
  public:
    using Body = void (GemvTest::*)();

    GemvTest(const std::string& name, Body body)
        : TestCase(name),
          m_body(body)
    {
    }

    void Vehicles()
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(Street().MeanDb(), 85.740, TOLERANCE_DB, "two rays");
        const std::array<std::array<double, 4>, 3> rows{
            {{9, 2, 3, 14.14}, {13, 2.6, 3, 15.96}, {5, 1.75, 1.5, 5.15}}};
        for (const auto& [lengthM, widthM, heightM, excessDb] : rows)
        {
            // The reference puts a side edge at mid-link; a corner lies half a length off it.
            Street street;
            street.Park(50, 0, lengthM, widthM, heightM);
            NS_TEST_EXPECT_MSG_EQ(street.Is(LinkClass::NLOSV), true, "class");
            NS_TEST_EXPECT_MSG_EQ_TOL(street.MeanDb(),
                                      FREE_SPACE_100_M_DB + excessDb,
                                      0.08,
                                      "blocker " << lengthM << " m long");
        }
    }

    void Heights()
    {
        const geometry::Prism kiosk = GeometryHelper::MakeBlock(10, -2, 14, 2, 3);
        const Street low;
        const Street site(5);
        low.Add(kiosk);
        site.Add(kiosk);
        NS_TEST_EXPECT_MSG_EQ_TOL(low.MeanDb(),
                                  LOG_DISTANCE_100_M_DB,
                                  TOLERANCE_DB,
                                  "behind a kiosk");
        NS_TEST_EXPECT_MSG_EQ_TOL(site.MeanDb(), 83.768, TOLERANCE_DB, "a site sees over it");

        geometry::Prism skybridge = GeometryHelper::MakeBlock(45, -20, 55, 20, 20);
        skybridge.baseM = 8;
        const Street tower(30);
        site.Add(skybridge);
        tower.Add(skybridge);
        NS_TEST_EXPECT_MSG_EQ(site.Is(LinkClass::LOS), true, "under a skybridge");
        NS_TEST_EXPECT_MSG_EQ(tower.Is(LinkClass::NLOSB), true, "through it");
    }

    void Courtyard()
    {
        geometry::Prism block = GeometryHelper::MakeBlock(-30, -30, 130, 30, 20);
        block.rings.push_back(GeometryHelper::MakeBlock(-10, -10, 110, 10, 20).rings[0]);
        const Street street;
        street.Add(block);
        NS_TEST_EXPECT_MSG_EQ(street.Is(LinkClass::LOS), true, "within the courtyard");
        street.b->SetPosition({140, 0, 1.6});
        NS_TEST_EXPECT_MSG_EQ(street.Is(LinkClass::NLOSB), true, "out of it");
        street.b->SetPosition({301, 0, 1.6});
        NS_TEST_EXPECT_MSG_LT(street.loss->CalcRxPower(23, street.a, street.b),
                              -900,
                              "past its range");
    }

    void Foliage()
    {
        const Street street;
        street.world->AddFoliage(GeometryHelper::MakeBlock(40, -5, 45, 5, 10));
        NS_TEST_EXPECT_MSG_EQ_TOL(street.MeanDb(),
                                  FREE_SPACE_100_M_DB + 5 * 1.84,
                                  TOLERANCE_DB,
                                  "5 m deep");
        street.world->AddFoliage(GeometryHelper::MakeBlock(50, -5, 90, 5, 10));
        NS_TEST_EXPECT_MSG_EQ_TOL(street.MeanDb(),
                                  98.489,
                                  TOLERANCE_DB,
                                  "capped at an exponent of 2.7");
    }

    void Reflections()
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(gemv::WallReflectionCoefficient(std::sin(M_PI / 12), 4.5),
                                  -0.7590,
                                  1e-4,
                                  "15 degrees");
        NS_TEST_EXPECT_MSG_EQ_TOL(gemv::WallReflectionCoefficient(1, 4.5),
                                  -0.3592,
                                  1e-4,
                                  "head on");

        // A wall 50 m to the side is met at 45 degrees, where R = -0.4776.
        Street street;
        street.loss->SetAttribute("SingleInteractions", BooleanValue(true));
        street.Add({{{{50, -400}, {51, 1}, {49, 1}}}, 0, 20});
        street.Park(75, 0.5, 2, 3, 3);
        street.Park(25, 0.5, 2, 3, 3);
        NS_TEST_EXPECT_MSG_EQ_TOL(street.MeanDb(),
                                  LOG_DISTANCE_100_M_DB,
                                  TOLERANCE_DB,
                                  "trucks shut off the corners");
        street.Add(GeometryHelper::MakeBlock(-50, 50, 150, 60, 20));
        const double reflectedDb = FREE_SPACE_100_M_DB + 20 * std::log10(M_SQRT2 / 0.4776);
        NS_TEST_EXPECT_MSG_EQ_TOL(street.MeanDb(), reflectedDb, TOLERANCE_DB, "one reflection");
        street.world->AddFoliage(GeometryHelper::MakeBlock(20, 20, 30, 30, 10));
        NS_TEST_EXPECT_MSG_EQ_TOL(street.MeanDb(),
                                  LOG_DISTANCE_100_M_DB,
                                  TOLERANCE_DB,
                                  "a leg through trees");
    }

    void Diffractions()
    {
        for (const auto& [cornerM, excessDb] : {std::pair{10.0, 33.140}, std::pair{1.0, 14.138}})
        {
            const Street street;
            street.loss->SetAttribute("SingleInteractions", BooleanValue(true));
            street.Add({{{{50, cornerM}, {40, -400}, {60, -400}}}, 0, 20});
            const auto [a, b] = street.world->LocateInOrder(street.a, street.b);
            const double rayDb = FREE_SPACE_100_M_DB + excessDb;
            NS_TEST_EXPECT_MSG_EQ_TOL(
                gemv::SingleInteractionLossDb(*street.world, a, b, 300, 0.074948),
                rayDb,
                TOLERANCE_DB,
                "the ray");
            NS_TEST_EXPECT_MSG_EQ_TOL(street.MeanDb(),
                                      std::min(rayDb, LOG_DISTANCE_100_M_DB),
                                      TOLERANCE_DB,
                                      "the stronger counts");
        }
    }

    void Sigma()
    {
        Street street;
        const Street roadside(5, true);
        NS_TEST_EXPECT_MSG_EQ_TOL(street.loss->GetLink(street.a, street.b).sigmaDb,
                                  3.3,
                                  1e-9,
                                  "empty");
        NS_TEST_EXPECT_MSG_EQ_TOL(roadside.loss->GetLink(roadside.a, roadside.b).sigmaDb,
                                  1.0,
                                  1e-9,
                                  "V2I");
        for (int car = 0; car < 24; ++car)
        {
            street.Park(6 * car, 10, 5, 1.75, 1.5);
        }
        street.Park(50, 400, 5, 1.75, 1.5);
        street.Add(GeometryHelper::MakeBlock(0, 20, 100, 120, 20));
        const double ellipseKm2 = M_PI * 0.25 * std::sqrt(0.25 * 0.25 - 0.05 * 0.05);
        const double clutter =
            std::sqrt(24 / ellipseKm2 / 500) + std::sqrt(0.01 / ellipseKm2 / 0.8);
        NS_TEST_EXPECT_MSG_EQ_TOL(street.loss->GetLink(street.a, street.b).sigmaDb,
                                  3.3 + 1.9 * clutter / 2,
                                  1e-4,
                                  "surrounded");
    }

    void SmallScale()
    {
        // With 4000 draws the standard error is 0.016 for a mean or a correlation.
        constexpr int DRAWS = 4000;
        for (const double decorrelationM : {0.0, 10.0})
        {
            const Street street;
            street.loss->SetAttribute("DecorrelationDistance", DoubleValue(decorrelationM));
            std::array<double, 3> sums{};
            for (int draw = 0; draw < DRAWS; ++draw)
            {
                street.loss->AssignStreams(draw);
                street.b->SetPosition({100, 0, 1.6});
                const double before = street.DeviationInSigmas();
                Simulator::Stop(MilliSeconds(100));
                Simulator::Run();
                street.b->SetPosition({106, 8, 1.6});
                sums = {sums[0] + before,
                        sums[1] + before * before,
                        sums[2] + before * street.DeviationInSigmas()};
            }
            NS_TEST_EXPECT_MSG_EQ_TOL(sums[0] / DRAWS, 0, 0.05, "mean");
            NS_TEST_EXPECT_MSG_EQ_TOL(sums[1] / DRAWS, 1, 0.07, "variance");
            NS_TEST_EXPECT_MSG_EQ_TOL(sums[2] / DRAWS,
                                      (decorrelationM > 0 ? std::exp(-1) : 0),
                                      0.05,
                                      "10 m on");
            const Street other;
            other.loss->SetAttribute("DecorrelationDistance", DoubleValue(decorrelationM));
            other.loss->AssignStreams(DRAWS - 1);
            other.b->SetPosition({106, 8, 1.6});
            NS_TEST_EXPECT_MSG_EQ(other.loss->CalcRxPower(0, other.b, other.a),
                                  street.loss->CalcRxPower(0, street.a, street.b),
                                  "reversed, and with no past");
        }
    }

    void Conditions()
    {
        Street street;
        const auto model = CreateObject<CityChannelConditionModel>();
        model->SetEnvironment(street.world);
        street.world->AddFoliage(GeometryHelper::MakeBlock(10, -5, 15, 5, 10));
        NS_TEST_EXPECT_MSG_EQ(model->GetChannelCondition(street.a, street.b)->IsLos(),
                              true,
                              "trees");
        street.Park(50, 0, 9, 2, 3);
        NS_TEST_EXPECT_MSG_EQ(model->GetChannelCondition(street.a, street.b)->IsNlosv(),
                              true,
                              "a truck");
        street.Add(GeometryHelper::MakeBlock(70, -5, 80, 5, 10));
        NS_TEST_EXPECT_MSG_EQ(model->GetChannelCondition(street.a, street.b)->IsNlos(),
                              true,
                              "a house");
    }

    /// For one of the pairs, of which there are as many as the square of the cars.
    void ExpectStoredLoss(const Street& street, const auto& cars, size_t pair, uint64_t period)
    {
        const auto& a = cars[pair / cars.size()];
        const auto& b = cars[pair % cars.size()];
        NS_TEST_ASSERT_MSG_EQ(-street.loss->CalcRxPower(0, a, b),
                              street.loss->GetLink(a, b).lossDb,
                              "period " << period << ", pair " << pair);
    }

    void StoredLosses()
    {
        Street street;
        std::mt19937 source(1); // NOLINT(*-generator-seed): the test must repeat
        const auto draw = [&](double most) {
            return std::uniform_real_distribution(0.0, most)(source);
        };
        street.Add(GeometryHelper::MakeBlock(20, 300, 60, 500, 10));
        std::deque<Ptr<MobilityModel>> cars;
        for (uint64_t period = 0, key = 3; period < 8; ++period)
        {
            // Each period some leave, some come, and all move.
            while (cars.size() < 60)
            {
                cars.push_back(
                    GeometryHelper::AddFixedStation(street.world,
                                                    {draw(80), draw(1500), 1.6},
                                                    {key++ * 7919 % 1000 + 3, false, 5, 2, 1.5}));
            }
            for (const Ptr<MobilityModel>& car : cars)
            {
                car->SetPosition(car->GetPosition() + Vector(0, 3, 0));
            }
            street.world->Freeze();
            for (size_t pair = 0; pair < cars.size() * cars.size(); ++pair)
            {
                ExpectStoredLoss(street, cars, pair, period);
                if (pair == 1000)
                {
                    street.loss->SetAttribute(
                        "NlosbRange",
                        DoubleValue(300.0 + 50.0 * static_cast<double>(period)));
                }
            }
            for (int gone = 0; gone < 5; ++gone, cars.pop_front())
            {
                street.world->RemoveStation(cars.front());
            }
        }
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
        : TestSuite("gemv", Type::UNIT)
    {
        AddTestCase(new GemvTest("the best way past a vehicle counts", &GemvTest::Vehicles));
        AddTestCase(new GemvTest("heights decide what blocks", &GemvTest::Heights));
        AddTestCase(new GemvTest("a courtyard is open", &GemvTest::Courtyard));
        AddTestCase(new GemvTest("foliage costs by depth", &GemvTest::Foliage));
        AddTestCase(new GemvTest("a wall reflects", &GemvTest::Reflections));
        AddTestCase(new GemvTest("a corner diffracts", &GemvTest::Diffractions));
        AddTestCase(new GemvTest("sigma follows the surroundings", &GemvTest::Sigma));
        AddTestCase(new GemvTest("the small-scale term is normal", &GemvTest::SmallScale));
        AddTestCase(new GemvTest("3GPP's states follow the geometry", &GemvTest::Conditions));
        AddTestCase(new GemvTest("a stored loss is that of the link", &GemvTest::StoredLosses));
    }
} g_suite;
} // namespace
