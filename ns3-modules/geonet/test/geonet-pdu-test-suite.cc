#include "../../radio/test/method-suite.h"

#include "ns3/geonet-domain.h"

#include <random>

using namespace ns3;
using namespace geonet;

namespace
{
Pdu
MakePdu(Transport transport, Signer signer = Signer::NOBODY, size_t payloadBytes = 41)
{
    Pdu pdu;
    pdu.transport = transport;
    pdu.lifetimeMs = 60'000;
    pdu.source = {5, 0x0200'0000'0007, 1234, {-338'000'000, 1'512'000'000}, 2006, 747};
    pdu.destination = {15, 0x0200'00FE'0000, 1000, {1, -1}};
    pdu.area = {Shape::ELLIPSE, {10, 20}, 1000, 50, 90};
    pdu.signature = {signer, 36, 1'234'000, 7};
    if (transport == Transport::SINGLE_HOP || transport == Transport::GEO_BROADCAST ||
        transport == Transport::GEO_UNICAST)
    {
        pdu.port = 2001;
        pdu.payload.assign(payloadBytes, 0xA5);
    }
    return pdu;
}

constexpr std::array TRANSPORTS{Transport::BEACON,
                                Transport::GEO_UNICAST,
                                Transport::GEO_BROADCAST,
                                Transport::SINGLE_HOP,
                                Transport::LOCATION_REQUEST,
                                Transport::LOCATION_REPLY};

struct PduCases : TestCase
{
    using TestCase::TestCase;

    void Sizes()
    {
        const auto headersOf = [](Transport transport, Signer signer) {
            return WritePdu(MakePdu(transport, signer)).size() - 41;
        };
        NS_TEST_EXPECT_MSG_EQ(headersOf(Transport::SINGLE_HOP, Signer::NOBODY), 44, "single hop");
        NS_TEST_EXPECT_MSG_EQ(headersOf(Transport::GEO_BROADCAST, Signer::NOBODY), 60, "area");
        NS_TEST_EXPECT_MSG_EQ(headersOf(Transport::GEO_UNICAST, Signer::NOBODY), 64, "unicast");
        NS_TEST_EXPECT_MSG_EQ(headersOf(Transport::SINGLE_HOP, Signer::DIGEST), 44 + 93, "digest");
        NS_TEST_EXPECT_MSG_EQ(headersOf(Transport::SINGLE_HOP, Signer::CERTIFICATE),
                              44 + 235,
                              "certificate");
    }

    void RoundTrip()
    {
        for (const Transport transport : TRANSPORTS)
        {
            for (const Signer signer : {Signer::NOBODY, Signer::DIGEST, Signer::CERTIFICATE})
            {
                for (const size_t bytes : {0, 87, 88, 215, 216, 1394})
                {
                    const Bytes frame = WritePdu(MakePdu(transport, signer, bytes));
                    const Pdu read = ReadPdu(frame).value_or(Pdu{});
                    NS_TEST_EXPECT_MSG_EQ((WritePdu(read) == frame), true, bytes << " bytes");
                    NS_TEST_EXPECT_MSG_EQ(read.source.place.latitude, -338'000'000, "south");
                }
            }
        }
    }

    /// Every cut is refused, and whatever a changed frame is read as can be written and read again.
    void Fuzz()
    {
        std::mt19937 draw(1); // NOLINT(bugprone-random-generator-seed)
        const Domain domain;
        int readable = 0;
        for (int round = 0; round < 200'000; ++round)
        {
            Bytes frame = WritePdu(
                MakePdu(TRANSPORTS[draw() % TRANSPORTS.size()], static_cast<Signer>(draw() % 3)));
            if (round % 10 == 0 && (frame[0] == 0x11 || frame.size() < 250))
            {
                const Bytes cut(frame.begin(), frame.begin() + draw() % frame.size());
                NS_TEST_ASSERT_MSG_EQ(ReadPdu(cut).has_value(), false, "cut to " << cut.size());
            }
            for (uint32_t changes = 1 + draw() % 4; changes > 0; --changes)
            {
                frame[draw() % std::min<size_t>(frame.size(), 140)] = draw();
            }
            if (const auto message = domain.Read(frame))
            {
                ++readable;
                const auto again = ReadPdu(WritePdu(message->pdu));
                NS_TEST_ASSERT_MSG_EQ((again && again->payload == message->pdu.payload), true, "");
                NS_TEST_ASSERT_MSG_EQ(std::isfinite(message->sourceM.x), true, "its place");
            }
        }
        NS_TEST_EXPECT_MSG_EQ((readable > 20'000 && readable < 180'000), true, readable);
    }

    void Areas()
    {
        const EarthFrame earth;
        Area area{Shape::RECTANGLE, {}, 1000, 50, 90};
        NS_TEST_EXPECT_MSG_EQ(area.Contains({990, 49}, earth), true, "a corner, to the east");
        NS_TEST_EXPECT_MSG_EQ(area.Contains({49, 990}, earth), false, "to the north");
        area.shape = Shape::ELLIPSE;
        NS_TEST_EXPECT_MSG_EQ(area.Contains({600, 39}, earth), true, "0.6² + 0.78² < 1");
        NS_TEST_EXPECT_MSG_EQ(area.Contains({600, 41}, earth), false, "0.6² + 0.82² > 1");
    }
};

const MethodSuite<PduCases> g_suite("geonet-pdu",
                                    {{"headers have the standard's sizes", &PduCases::Sizes},
                                     {"what is written is read", &PduCases::RoundTrip},
                                     {"bad bytes are refused", &PduCases::Fuzz},
                                     {"areas have their shapes", &PduCases::Areas}});
} // namespace
