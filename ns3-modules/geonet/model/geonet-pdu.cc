#include "geonet-pdu.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ns3::geonet
{
namespace
{
constexpr uint8_t PLAIN_START = 0x11; // Version 1, and the common header follows
constexpr uint8_t SIGNED_START = 0x12;
constexpr uint8_t BTP_B = 2;
constexpr size_t BTP_BYTES = 4;
constexpr uint8_t STORES_AND_FORWARDS = 0x80;
constexpr uint8_t IS_MOBILE = 0x80;
constexpr uint8_t ROADSIDE_TYPE = 15;
constexpr uint16_t IS_ACCURATE = 0x8000;
constexpr std::array<uint32_t, 4> LIFETIME_BASES_MS{50, 1000, 10'000, 100'000};
constexpr uint32_t MOST_MULTIPLES = 63;

void
AppendPlace(Bytes& bytes, Place place)
{
    Append(bytes, place.latitude, 4);
    Append(bytes, place.longitude, 4);
}

Place
ReadPlace(ByteCursor& cursor)
{
    const auto latitude = static_cast<int32_t>(cursor.Read(4));
    const auto longitude = static_cast<int32_t>(cursor.Read(4));
    cursor.Require(std::abs(int64_t{latitude}) <= 900'000'000 &&
                   std::abs(int64_t{longitude}) <= 1'800'000'000);
    return {latitude, longitude};
}

void
AppendAddress(Bytes& bytes, const PositionVector& vector)
{
    Append(bytes, vector.stationType << 10, 2);
    Append(bytes, vector.address, 6);
}

PositionVector
ReadAddress(ByteCursor& cursor)
{
    PositionVector vector;
    vector.stationType = cursor.Read(2) >> 10 & 0x1F;
    vector.address = cursor.Read(6);
    return vector;
}

void
AppendShortVector(Bytes& bytes, const PositionVector& vector)
{
    AppendAddress(bytes, vector);
    Append(bytes, vector.timeMs, 4);
    AppendPlace(bytes, vector.place);
}

PositionVector
ReadShortVector(ByteCursor& cursor)
{
    PositionVector vector = ReadAddress(cursor);
    vector.timeMs = cursor.Read(4);
    vector.place = ReadPlace(cursor);
    return vector;
}

void
AppendExtendedHeader(Bytes& bytes, const Pdu& pdu)
{
    Append(bytes, uint32_t{pdu.sequence} << 16, pdu.IsSingleHop() ? 0 : 4);
    AppendShortVector(bytes, pdu.source);
    Append(bytes, IS_ACCURATE | pdu.source.speedCmps, 2);
    Append(bytes, pdu.source.bearingDecideg, 2);
    switch (pdu.transport)
    {
    case Transport::BEACON:
        break;
    case Transport::SINGLE_HOP:
        Append(bytes, 0, 4); // For the medium's own use
        break;
    case Transport::GEO_BROADCAST:
        AppendPlace(bytes, pdu.area.centre);
        Append(bytes, pdu.area.alongM, 2);
        Append(bytes, pdu.area.acrossM, 2);
        Append(bytes, pdu.area.bearingDeg, 2);
        Append(bytes, 0, 2);
        break;
    case Transport::LOCATION_REQUEST:
        AppendAddress(bytes, pdu.destination);
        break;
    default:
        AppendShortVector(bytes, pdu.destination);
    }
}

void
ReadExtendedHeader(ByteCursor& cursor, Pdu& pdu)
{
    pdu.sequence = cursor.Read(pdu.IsSingleHop() ? 0 : 4) >> 16;
    pdu.source = ReadShortVector(cursor);
    pdu.source.speedCmps = cursor.Read(2) & 0x7FFF;
    pdu.source.bearingDecideg = cursor.Read(2);
    switch (pdu.transport)
    {
    case Transport::BEACON:
        break;
    case Transport::SINGLE_HOP:
        cursor.Take(4);
        break;
    case Transport::GEO_BROADCAST:
        pdu.area.centre = ReadPlace(cursor);
        pdu.area.alongM = cursor.Read(2);
        pdu.area.acrossM = cursor.Read(2);
        pdu.area.bearingDeg = cursor.Read(2);
        cursor.Take(2);
        cursor.Require(pdu.area.GetSizeM2() > 0 && pdu.area.GetSizeM2() <= LARGEST_AREA_M2);
        break;
    case Transport::LOCATION_REQUEST:
        pdu.destination = ReadAddress(cursor);
        break;
    case Transport::GEO_UNICAST:
    case Transport::LOCATION_REPLY:
        pdu.destination = ReadShortVector(cursor);
        break;
    default:
        cursor.Require(false);
    }
}

/// From the common header on.
void
ReadContent(ByteCursor& cursor, Pdu& pdu)
{
    const uint64_t next = cursor.Read(1) >> 4;
    const uint64_t type = cursor.Read(1);
    const bool hasArea = type >= 0x40 && type <= 0x42;
    pdu.transport = hasArea ? Transport::GEO_BROADCAST : static_cast<Transport>(type);
    pdu.area.shape = static_cast<Shape>(hasArea ? type & 0xF : 0);
    const uint64_t trafficClass = cursor.Read(1);
    pdu.storesAndForwards = trafficClass & STORES_AND_FORWARDS;
    pdu.trafficClass = trafficClass & 0x3F;
    cursor.Take(1);
    const uint64_t payloadBytes = cursor.Read(2);
    pdu.hopLimit = cursor.Read(2) >> 8;
    cursor.Require(next <= BTP_B && pdu.remainingHops > 0 && pdu.remainingHops <= pdu.hopLimit);
    ReadExtendedHeader(cursor, pdu);
    if (next > 0) // BTP-A starts with the same port
    {
        pdu.port = cursor.Read(BTP_BYTES) >> 16;
        cursor.Require(payloadBytes >= BTP_BYTES);
        const auto payload = cursor.Take(payloadBytes - BTP_BYTES);
        pdu.payload.assign(payload.begin(), payload.end());
    }
}
} // namespace

double
Area::GetSizeM2() const
{
    return (shape == Shape::RECTANGLE ? 4 : std::numbers::pi) * alongM *
           (shape == Shape::CIRCLE ? alongM : acrossM);
}

bool
Area::Contains(Vector2D pointM, const EarthFrame& earth) const
{
    const Vector2D centreM = earth.ToMetres(centre);
    if (shape == Shape::CIRCLE)
    {
        return CalculateDistance(pointM, centreM) <= alongM;
    }
    const Vector2D offsetM = pointM - centreM;
    const double angleRad = earth.ToAngleRad(centreM, bearingDeg);
    const double along = (offsetM.x * std::cos(angleRad) + offsetM.y * std::sin(angleRad)) / alongM;
    const double across =
        (offsetM.y * std::cos(angleRad) - offsetM.x * std::sin(angleRad)) / acrossM;
    return shape == Shape::RECTANGLE ? std::max(std::abs(along), std::abs(across)) <= 1
                                     : std::hypot(along, across) <= 1;
}

Bytes
WritePdu(const Pdu& pdu)
{
    const bool hasArea = pdu.transport == Transport::GEO_BROADCAST;
    Bytes content;
    Append(content, pdu.port ? BTP_B << 4 : 0, 1);
    Append(content,
           static_cast<int>(pdu.transport) + (hasArea ? static_cast<int>(pdu.area.shape) : 0),
           1);
    Append(content, (pdu.storesAndForwards ? STORES_AND_FORWARDS : 0) | pdu.trafficClass, 1);
    Append(content, pdu.source.stationType == ROADSIDE_TYPE ? 0 : IS_MOBILE, 1);
    Append(content, pdu.port ? BTP_BYTES + pdu.payload.size() : 0, 2);
    Append(content, pdu.hopLimit << 8, 2);
    AppendExtendedHeader(content, pdu);
    if (pdu.port)
    {
        Append(content, uint32_t{*pdu.port} << 16, BTP_BYTES);
        content.insert(content.end(), pdu.payload.begin(), pdu.payload.end());
    }

    const bool isSigned = pdu.signature.signer != Signer::NOBODY;
    Bytes frame{isSigned ? SIGNED_START : PLAIN_START, 0, 0, 0};
    RewriteBasicHeader(frame, pdu.lifetimeMs, pdu.remainingHops);
    if (isSigned)
    {
        AppendSigned(frame, content, pdu.signature);
    }
    else
    {
        frame.insert(frame.end(), content.begin(), content.end());
    }
    return frame;
}

std::optional<Pdu>
ReadPdu(std::span<const uint8_t> frame)
{
    Pdu pdu;
    ByteCursor cursor(frame);
    const uint64_t start = cursor.Read(2) >> 8;
    const uint64_t lifetime = cursor.Read(1);
    pdu.lifetimeMs = (lifetime >> 2) * LIFETIME_BASES_MS[lifetime & 3];
    pdu.remainingHops = cursor.Read(1);
    cursor.Require(start == PLAIN_START || start == SIGNED_START);
    ByteCursor content =
        start == SIGNED_START ? ByteCursor(ReadSigned(cursor, pdu.signature)) : cursor;
    ReadContent(content, pdu);
    return cursor.IsSound() && content.IsSound() ? std::optional(std::move(pdu)) : std::nullopt;
}

void
RewriteBasicHeader(Bytes& frame, uint32_t lifetimeMs, uint8_t remainingHops)
{
    uint32_t base = 0;
    while (base + 1 < LIFETIME_BASES_MS.size() &&
           lifetimeMs > MOST_MULTIPLES * LIFETIME_BASES_MS[base])
    {
        ++base;
    }
    const uint32_t multiples = (lifetimeMs + LIFETIME_BASES_MS[base] - 1) / LIFETIME_BASES_MS[base];
    frame.at(2) = std::min(multiples, MOST_MULTIPLES) << 2 | base;
    frame.at(3) = remainingHops;
}

} // namespace ns3::geonet
