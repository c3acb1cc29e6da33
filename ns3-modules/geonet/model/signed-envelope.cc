// The encoding is COER: a choice starts with 0x80 plus its number, and a sequence with a bit for
// each optional part.

#include "signed-envelope.h"

namespace ns3::geonet
{
namespace
{
constexpr uint64_t SIGNED_DATA_START = 0x03'81'00'40'03'80; // Version 3, SHA-256, unsecured data
constexpr uint8_t CHOICE = 0x80;
constexpr uint8_t LONG_LENGTH = 0x80;
constexpr uint8_t HAS_TIME = 0x40;
constexpr uint8_t HAS_PLACE = 0x10;
constexpr int PLACE_BYTES = 10;
constexpr int DIGEST_BYTES = 8;
constexpr int CURVE_BYTES = 32; // NIST P-256
constexpr int SIGNATURE_BYTES = 2 + 2 * CURVE_BYTES;

void
AppendSignature(Bytes& frame)
{
    Append(frame, CHOICE << 8 | CHOICE, 2);
    Append(frame, 0, 2 * CURVE_BYTES);
}

/// An authorisation ticket of 148 bytes, which is valid for a week.
void
AppendCertificate(Bytes& frame)
{
    Append(frame, 0x80'03'00'80, 4); // Signed, version 3, explicit, and its issuer by a digest
    Append(frame, 0, DIGEST_BYTES);
    Append(frame, 0x10'83, 2);    // It has permissions, and no name
    Append(frame, 0, 3 + 2 + 4);  // No revocation list, and valid from the epoch
    Append(frame, 0x84'00'A8, 3); // For 168 hours
    Append(frame, 0x01'02, 2);    // Two permissions, each with version 1 of its bitmap
    Append(frame, 0x80'01'24'81'04'03, 6);
    Append(frame, 0x01'00'00, 3);
    Append(frame, 0x80'01'25'81'05'04, 6);
    Append(frame, 0x01'FF'FF'FF, 4);
    Append(frame, 0x80'80'82, 3); // The key, as a compressed point
    Append(frame, 0, CURVE_BYTES);
    AppendSignature(frame);
}
} // namespace

void
AppendSigned(Bytes& frame, std::span<const uint8_t> content, const Signature& signature)
{
    Append(frame, SIGNED_DATA_START, 6);
    const int lengthBytes = content.size() > 0xFF ? 2 : 1;
    if (content.size() >= LONG_LENGTH)
    {
        Append(frame, LONG_LENGTH + lengthBytes, 1);
    }
    Append(frame, content.size(), lengthBytes);
    frame.insert(frame.end(), content.begin(), content.end());

    const int serviceBytes = signature.service > 0xFF ? 2 : 1;
    Append(frame, HAS_TIME << 8 | serviceBytes, 2);
    Append(frame, signature.service, serviceBytes);
    Append(frame, signature.timeUs, 8);
    if (signature.signer == Signer::CERTIFICATE)
    {
        Append(frame, 0x81'01'01, 3); // A list of one
        AppendCertificate(frame);
    }
    else
    {
        Append(frame, CHOICE, 1);
        Append(frame, signature.digest, DIGEST_BYTES);
    }
    AppendSignature(frame);
}

std::span<const uint8_t>
ReadSigned(ByteCursor& cursor, Signature& signature)
{
    cursor.Require(cursor.Read(6) == SIGNED_DATA_START);
    const uint64_t length = cursor.Read(1);
    const auto content = cursor.Take(length < LONG_LENGTH ? length : cursor.Read(length & 0x7F));

    const uint64_t parts = cursor.Read(1);
    cursor.Require((parts & ~uint64_t{HAS_PLACE}) == HAS_TIME);
    signature.service = cursor.Read(cursor.Read(1));
    signature.timeUs = cursor.Read(8);
    cursor.Take(parts & HAS_PLACE ? PLACE_BYTES : 0);
    const uint64_t choice = cursor.Read(1);
    cursor.Require(choice == CHOICE || choice == CHOICE + 1);
    signature.signer = choice == CHOICE ? Signer::DIGEST : Signer::CERTIFICATE;
    signature.digest = choice == CHOICE ? cursor.Read(DIGEST_BYTES) : 0;
    cursor.Take(choice == CHOICE ? SIGNATURE_BYTES : 2 * SIGNATURE_BYTES); // At least
    return content;
}

} // namespace ns3::geonet
