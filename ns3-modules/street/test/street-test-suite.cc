#include "ns3/double.h"
#include "ns3/geometry-helper.h"
#include "ns3/simulator.h"
#include "ns3/street-propagation-loss-model.h"
#include "ns3/test.h"

#include <random>

using namespace ns3;
using geometry::LinkClass;
using geometry::Point;

namespace
{
constexpr double FREE_SPACE_1_M_DB = 44.489; // At 4 GHz

struct Town
{
    /// Blocks of 60 m between streets of 20 m, each of nine lots. A junction lies at the origin.
    void Build(double turnRad = 0, double topM = 25)
    {
        m_turnRad = turnRad;
        for (int lot = 0; lot < 18 * 18; ++lot)
        {
            const auto edgeM = [](int n) { return 80 * (n / 3 - 3) + 10 + 20 * (n % 3); };
            const double xM = edgeM(lot % 18);
            const double yM = edgeM(lot / 18);
            geometry::Prism prism = GeometryHelper::MakeBlock(xM, yM, xM + 20, yM + 20, topM);
            for (Point& corner : prism.rings[0])
            {
                corner = Turned(corner);
            }
            city->AddBuilding(prism);
        }
    }

    Point Turned(Point point) const
    {
        return Point{std::cos(m_turnRad), std::sin(m_turnRad)} * point.x +
               Point{-std::sin(m_turnRad), std::cos(m_turnRad)} * point.y;
    }

    GeometricLossModel::Link Between(Point from, Point to, double heightM = 1.6) const
    {
        a->SetPosition({Turned(from).x, Turned(from).y, heightM});
        b->SetPosition({Turned(to).x, Turned(to).y, 1.6});
        return loss->GetLink(a, b);
    }

    double MeanDb(Point from, Point to, double heightM = 1.6) const
    {
        return Between(from, to, heightM).meanLossDb;
    }

    Ptr<StreetPropagationLossModel> loss{CreateObject<StreetPropagationLossModel>()};
    Ptr<CityGeometry> city{loss->GetEnvironment()};
    Ptr<MobilityModel> a{GeometryHelper::AddFixedStation(city, {0, 0, 1.6}, {1})};
    Ptr<MobilityModel> b{GeometryHelper::AddFixedStation(city, {100, 0, 1.6}, {2})};

  private:
    double m_turnRad{0};
};

/// ITU-R P.1411, 4.1.2, for two cars at 4 GHz.
double
LineOfSightDb(double lengthM)
{
    return FREE_SPACE_1_M_DB + 20 * std::log10(lengthM * std::max(1.0, lengthM / 100.2));
}

/// Its 4.1.3.2, beyond the corner region of a street of 20 m.
double
CornerDb(double beforeM, double afterM)
{
    return LineOfSightDb(beforeM) + 20 + 60 * std::log10((beforeM + afterM) / (beforeM + 40));
}

class StreetTest : public TestCase
{
  public:
    using Body = void (StreetTest::*)();

    StreetTest(const std::string& name, Body body)
        : TestCase(name),
          m_body(body)
    {
    }

    void Open()
    {
        const Town town;
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({0, 0}, {100, 0}), 84.489, 0.01, "free space");
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({0, 0}, {2000, 0}),
                                  40 * std::log10(2000 / 1.6),
                                  0.01,
                                  "the plane earth");
        // That reaches 144 dB at 6,370 m.
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({0, 0}, {6360, 0}), 144, 0.1, "the last signal");
        NS_TEST_EXPECT_MSG_EQ(town.MeanDb({0, 0}, {6380, 0}), 1000, "too weak to matter");
    }

    void Clutter()
    {
        Town town;
        town.Build();
        GeometryHelper::AddFixedStation(town.city, {50, 0, 3.1}, {3, false, 9, 2, 3});
        const auto link = town.Between({0, 0}, {100, 0});
        NS_TEST_EXPECT_MSG_EQ((link.linkClass == LinkClass::NLOSV), true, "behind a truck");
        NS_TEST_EXPECT_MSG_EQ_TOL(link.meanLossDb, 84.489 + 14.138, 0.05, "as GEMV² 1.2 gives it");

        const double bareDb = town.MeanDb({-100, 0}, {0, 120});
        town.city->AddFoliage(GeometryHelper::MakeBlock(-10, 100, 10, 104, 12));
        const double fourMetresDb = 4 * 0.79 * std::pow(4, 0.61);
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({0, 20}, {0, 120}),
                                  84.489 + fourMetresDb,
                                  0.01,
                                  "trees on the line of sight");
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({-100, 0}, {0, 120}),
                                  bareDb + fourMetresDb,
                                  0.1,
                                  "and round a corner");
    }

    void Crossings()
    {
        Town town;
        town.Build(0.5);
        int inner = 0;
        for (const street::Crossing& crossing : town.loss->GetCrossings())
        {
            const Point place{Dot(crossing.centre, town.Turned({1, 0})),
                              Dot(crossing.centre, town.Turned({0, 1}))};
            if (std::max(std::abs(place.x), std::abs(place.y)) < 200)
            {
                ++inner;
                const double offM =
                    std::hypot(std::remainder(place.x, 80), std::remainder(place.y, 80));
                NS_TEST_EXPECT_MSG_LT(offM, 1, "in the middle of a junction");
                NS_TEST_EXPECT_MSG_EQ_TOL(crossing.halfWidthM, 10, 0.7, "of streets of 20 m");
            }
        }
        NS_TEST_EXPECT_MSG_EQ(inner, 25, "one for each junction, and none between lots");
    }

    void Corners()
    {
        for (const double turnRad : {0.0, 0.3, 2.0})
        {
            Town town;
            town.Build(turnRad);
            for (const auto& [beforeM, afterM] : {Point{50, 50}, {50, 200}, {120, 120}, {200, 200}})
            {
                NS_TEST_EXPECT_MSG_EQ_TOL(
                    town.MeanDb({-beforeM, 0}, {0, afterM}),
                    (CornerDb(beforeM, afterM) + CornerDb(afterM, beforeM)) / 2,
                    2,
                    "one corner, " << beforeM << " and " << afterM << " m away");
            }
            // What the second turn adds in P.1411, 4.3.2.2, where S2 is 2.90.
            const double secondDb = 10 * std::log10(120 * 40 / 160.0) - 20 * std::log10(2.90);
            NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({40, 0}, {40, 80}),
                                      (CornerDb(40, 120) + CornerDb(120, 40)) / 2 + secondDb,
                                      2,
                                      "two corners");
        }
    }

    void Roofs()
    {
        // A slab 50 m thick, whose far edge is 7.8 m above the ray and 10 m from the car.
        Town town;
        town.city->AddBuilding(GeometryHelper::MakeBlock(240, -900, 290, 900, 10.014));
        const double fresnel = 7.8 * std::sqrt(2 / 0.07495 * (1 / 290.0 + 1 / 10.0));
        const double bullingtonDb = 12.95 + 20 * std::log10(fresnel) + 10;
        const double openDb = FREE_SPACE_1_M_DB + 20 * std::log10(300);
        const double usualDb = 43.9 * std::log10(300) - 6.27 + 23 * std::log10(4);
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({0, 0}, {300, 0}, 20),
                                  0.3 * (openDb + 0.55 * bullingtonDb) + 0.7 * usualDb,
                                  0.3,
                                  "mostly P.1411's fit, from a high mast");
        town.loss->SetAttribute("RoofDoubt", DoubleValue(0));
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({0, 0}, {300, 0}, 20),
                                  openDb + 0.55 * bullingtonDb,
                                  0.5,
                                  "a share of P.526 from above the roofs");
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({0, 0}, {300, 0}),
                                  openDb + 18 + 0.4 * 50,
                                  0.01,
                                  "two walls and 50 m from below them");
    }

    /// A roof at 15 m, as maps have for an unknown height, and a mast that is said to be 2 m off
    /// it.
    void WrongHeights()
    {
        Town town;
        town.city->AddBuilding(GeometryHelper::MakeBlock(5, -900, 45, 900, 15));
        town.city->AddBuilding(GeometryHelper::MakeBlock(240, -900, 290, 900, 15));
        const auto gapDb = [&] {
            return town.MeanDb({0, 0}, {300, 0}, 13) - town.MeanDb({0, 0}, {300, 0}, 17);
        };
        const double doubtedDb = gapDb();
        town.loss->SetAttribute("RoofDoubt", DoubleValue(0));
        NS_TEST_EXPECT_MSG_GT(gapDb(), 25, "a cliff, if the map is trusted");
        NS_TEST_EXPECT_MSG_LT(doubtedDb, gapDb() / 3, "and by default a step");

        town.city->SetStation(town.a, {1, true});
        town.loss->SetAttribute("MastMapShare", DoubleValue(0));
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({0, 0}, {1000, 0}),
                                  84.489 + 15 + 30,
                                  0.01,
                                  "log-distance");
    }

    /// Cars that drive, stand, come and go on the streets, against models that keep nothing.
    void Shortcuts()
    {
        std::mt19937 random(3); // NOLINT(bugprone-random-generator-seed)
        const auto draw = [&](double most) { return most * (random() / 0x1p32); };
        Town town;
        town.Build(0.3);
        const auto make = [&](double anchoredLossDb) {
            const auto model = CreateObject<StreetPropagationLossModel>();
            model->SetAttribute("MaxLoss", DoubleValue(120));
            model->SetAttribute("AnchoredLoss", DoubleValue(anchoredLossDb));
            model->SetEnvironment(town.city);
            return model;
        };
        const auto kept = make(110);
        std::vector<Ptr<MobilityModel>> cars(60);
        uint64_t key = 2;
        double anchored = 0;
        double squaresDb2 = 0;
        double passedOver = 0;
        for (size_t step = 0; step < 12; ++step)
        {
            for (size_t car = 0; car < cars.size(); ++car)
            {
                const Point way = town.Turned(car % 2 ? Point{1, 0} : Point{0, 1});
                if (step == 0 || car == step)
                {
                    if (cars[car])
                    {
                        town.city->RemoveStation(cars[car]);
                    }
                    const Point at = way * (draw(440) - 220) +
                                     Point{-way.y, way.x} * (80.0 * (car % 5) - 165 + draw(10));
                    cars[car] = GeometryHelper::AddFixedStation(
                        town.city,
                        {at.x, at.y, 1.6},
                        {++key, false, 5, 2, 1.5, std::atan2(way.y, way.x)});
                }
                cars[car]->SetPosition(cars[car]->GetPosition() +
                                       Vector(way.x, way.y, 0) * (0.7 * (car % 3)));
            }
            town.city->Freeze();
            const auto fresh = make(110);
            const auto exact = make(300);
            for (size_t pair = step % 2; pair < cars.size() * cars.size(); pair += 1 + step % 3)
            {
                const Ptr<MobilityModel>& a = cars[pair % cars.size()];
                const Ptr<MobilityModel>& b = cars[pair / cars.size()];
                const auto link = kept->GetLink(a, b);
                NS_TEST_ASSERT_MSG_EQ(link.lossDb,
                                      fresh->GetLink(b, a).lossDb,
                                      "whatever came before");
                const double exactDb = exact->GetLink(a, b).meanLossDb;
                if (link.meanLossDb != exactDb && std::max(link.meanLossDb, exactDb) < 200)
                {
                    NS_TEST_ASSERT_MSG_GT_OR_EQ(link.meanLossDb, 110, "a strong link is exact");
                    ++anchored;
                    squaresDb2 += std::pow(link.meanLossDb - exactDb, 2);
                }
                if (!kept->GetReach(a, 1.6).Overlaps(kept->GetReach(b, 1.6)))
                {
                    ++passedOver;
                    NS_TEST_ASSERT_MSG_GT(exactDb, 120 - 5, "only the faintest is passed over");
                }
            }
        }
        NS_TEST_EXPECT_MSG_GT(std::min(anchored, passedOver), 2000, "both were tried");
        NS_TEST_EXPECT_MSG_LT(std::sqrt(squaresDb2 / anchored), 1, "a quarter of the shadowing");
    }

    /// Lots of any height, some missing, seen from random places.
    void Properties()
    {
        std::mt19937 random(7); // NOLINT(bugprone-random-generator-seed)
        const auto draw = [&](double most) { return most * (random() / 0x1p32); };
        Town town;
        town.loss->SetAttribute("MaxLoss", DoubleValue(250));
        for (int lot = 0; lot < 144; ++lot)
        {
            const auto edgeM = [](int n) { return 70 * (n / 2) + 25 * (n % 2); };
            const double xM = edgeM(lot % 12);
            const double yM = edgeM(lot / 12);
            if (draw(1) < 0.85)
            {
                town.city->AddBuilding(
                    GeometryHelper::MakeBlock(xM, yM, xM + 25, yM + 25, 4 + draw(30)));
            }
        }
        for (int drive = 0; drive < 40; ++drive)
        {
            const Point from{draw(400), 55 + draw(10) + 70 * (drive % 5)};
            const Point start{55 + draw(10) + 70 * (drive % 4), draw(350)};
            const double heightM = drive % 3 ? 1.6 : 3 + draw(30);
            double beforeDb = town.Between(from, start, heightM).lossDb;
            double steepestDb = 0;
            for (int step = 1; step < 5000; ++step)
            {
                const double lossDb =
                    town.Between(from, start + Point{0, step * 0.01}, heightM).lossDb;
                steepestDb = std::max(steepestDb, std::abs(lossDb - beforeDb));
                beforeDb = lossDb;
            }
            NS_TEST_EXPECT_MSG_LT(steepestDb, 1, "no jump within a centimetre, drive " << drive);
            NS_TEST_EXPECT_MSG_EQ_TOL(town.Between(from, start).lossDb,
                                      town.Between(start, from).lossDb,
                                      0.01,
                                      "the cars change places");
            NS_TEST_EXPECT_MSG_EQ(town.loss->CalcRxPower(0, town.a, town.b),
                                  town.loss->CalcRxPower(0, town.b, town.a),
                                  "the same both ways");
            NS_TEST_EXPECT_MSG_GT(town.MeanDb(from, start) + 0.01,
                                  FREE_SPACE_1_M_DB + 20 * std::log10(Length(from - start)),
                                  "never stronger than free space");
        }
    }

    void Shadowing()
    {
        for (const bool isV2i : {false, true})
        {
            const Town town;
            town.city->SetStation(town.a, {1, isV2i});
            const double decorrelationM = isV2i ? 42 : 10;
            const double sigmaDb = isV2i ? 4 : 3;
            const auto shadowing = [&](int place, double movedM) {
                const Point from{place * 731.7, place * 12.3};
                const auto link =
                    town.Between(from, from + Point{500, 0} + Point{0.6, 0.8} * movedM);
                return (link.lossDb - link.meanLossDb) / sigmaDb;
            };
            constexpr int PLACES = 4000;
            for (const double lags : {0.0, 0.3, 1.0, 2.0, 6.0})
            {
                double sum = 0;
                double products = 0;
                for (int place = 0; place < PLACES; ++place)
                {
                    sum += shadowing(place, 0);
                    products += shadowing(place, 0) * shadowing(place, lags * decorrelationM);
                }
                NS_TEST_EXPECT_MSG_EQ_TOL(sum / PLACES, 0, 0.05, "no bias");
                NS_TEST_EXPECT_MSG_EQ_TOL(products / PLACES,
                                          std::exp(-lags),
                                          0.08,
                                          lags << " lags");
            }
        }
    }

    void Fading()
    {
        const Town town;
        town.city->AddBuilding(GeometryHelper::MakeBlock(40, -5, 60, 5, 20));
        const double lossDb = town.Between({0, 0}, {100, 0}).lossDb;
        constexpr int SLOTS = 20'000;
        std::vector<double> powers;
        for (int slot = 0; slot < SLOTS; ++slot)
        {
            Simulator::Schedule(MicroSeconds(500) * slot, [&] {
                powers.push_back(std::pow(10, town.loss->CalcRxPower(lossDb, town.a, town.b) / 10));
            });
        }
        Simulator::Run();
        double sum = 0;
        double deep = 0;
        double twice = 0;
        for (int slot = 0; slot < SLOTS; ++slot)
        {
            sum += powers[slot];
            deep += powers[slot] < 0.25;
            twice += powers[slot] < 0.25 && powers[(slot + 1) % SLOTS] < 0.25;
        }
        const double chance = 1 - std::exp(-0.5) * 1.5; // The gamma distribution of shape 2
        NS_TEST_EXPECT_MSG_EQ_TOL(sum / SLOTS, 1, 0.02, "it keeps the mean power");
        NS_TEST_EXPECT_MSG_EQ_TOL(deep / SLOTS, chance, 0.006, "fades of 6 dB");
        NS_TEST_EXPECT_MSG_EQ_TOL(twice / SLOTS, chance * chance, 0.002, "a repeat fades anew");
        NS_TEST_EXPECT_MSG_EQ(
            CreateObject<LocalMeanLossModel>(town.loss)->CalcRxPower(0, town.a, town.b),
            -lossDb,
            "the local mean has none");
    }

    void Sector()
    {
        Town town;
        town.Build();
        town.city->SetStation(town.a, {1, true});
        const double aheadDb = town.MeanDb({-200, 0}, {-100, 0});
        const double roundDb = town.MeanDb({-200, 0}, {-160, 200});
        town.city->SetAntennaPattern(town.a, {.azimuthDeg = 90, .beamwidthDeg = 65, .gainDbi = 8});
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({-200, 0}, {-100, 0}), aheadDb - 8, 0.01, "ahead");
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({-100, 0}, {-200, 0}), aheadDb + 22, 0.01, "behind");
        NS_TEST_EXPECT_MSG_EQ_TOL(town.MeanDb({-200, 0}, {-160, 200}),
                                  roundDb - 8,
                                  0.05,
                                  "a way round a corner leaves along the street");
    }

    void QuickPower()
    {
        for (int step = 0; step < 3000; ++step)
        {
            const float base = 1 + static_cast<float>(step) / 100;
            for (const float exponent : {0.0F, 0.7F, 1.5F})
            {
                NS_TEST_ASSERT_MSG_EQ_TOL(street::Power(base, exponent) / std::pow(base, exponent),
                                          1,
                                          0.003,
                                          base << " to the " << exponent);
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
        : TestSuite("street", Type::UNIT)
    {
        AddTestCase(new StreetTest("open ground has no cliff", &StreetTest::Open));
        AddTestCase(new StreetTest("vehicles and foliage block", &StreetTest::Clutter));
        AddTestCase(new StreetTest("junctions follow from outlines", &StreetTest::Crossings));
        AddTestCase(new StreetTest("corners cost what P.1411 says", &StreetTest::Corners));
        AddTestCase(new StreetTest("a high mast reaches over roofs", &StreetTest::Roofs));
        AddTestCase(new StreetTest("wrong heights cost little", &StreetTest::WrongHeights));
        AddTestCase(new StreetTest("what is kept or passed over", &StreetTest::Shortcuts));
        AddTestCase(new StreetTest("continuous and reciprocal", &StreetTest::Properties));
        AddTestCase(new StreetTest("shadowing follows the place", &StreetTest::Shadowing));
        AddTestCase(new StreetTest("each transmission fades", &StreetTest::Fading));
        AddTestCase(new StreetTest("each way has its antenna gain", &StreetTest::Sector));
        AddTestCase(new StreetTest("the quick power is near enough", &StreetTest::QuickPower));
    }
} g_suite;
} // namespace
