#ifndef SIGNED_ENVELOPE_H
#define SIGNED_ENVELOPE_H

#include "byte-cursor.h"

namespace ns3::geonet
{

/// What a signed packet carries to say who signed it.
enum class Signer : uint16_t // cppyy takes a byte for a letter
{
    NOBODY,
    DIGEST,
    CERTIFICATE,
};

struct Signature
{
    Signer signer{Signer::NOBODY};
    uint16_t service{0}; ///< The ITS-AID
    uint64_t timeUs{0};
    uint64_t digest{0};
};

/// IEEE 1609.2's signed data, as ETSI TS 103 097 uses it. Keys and signatures are zeros.
void AppendSigned(Bytes& frame, std::span<const uint8_t> content, const Signature& signature);

/// @return the content. The cursor fails on any other form than TS 103 097's plain ones
std::span<const uint8_t> ReadSigned(ByteCursor& cursor, Signature& signature);

} // namespace ns3::geonet

#endif
