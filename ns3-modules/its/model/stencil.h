#ifndef ITS_STENCIL_H
#define ITS_STENCIL_H

#include "ns3/byte-cursor.h"

namespace ns3::its
{

/**
 * A message that an ASN.1 encoder has laid out, with its numbers left open. In UPER a bounded
 * number has a fixed width, and is written as its distance from its least value.
 */
class Stencil
{
  public:
    /// @param least the message with each number at its least
    Stencil(const char* least, size_t bytes);

    /// In the order of the message. The bit is the number's last, counted from the first byte's
    /// top.
    void AddNumber(int64_t lastBit, int64_t least, int64_t most);

    /// Each is rounded, and held within its bounds.
    geonet::Bytes Fill(const std::vector<double>& numbers) const;

  private:
    struct Number
    {
        int64_t lastBit;
        int64_t least;
        int64_t most;
    };

    geonet::Bytes m_least;
    std::vector<Number> m_numbers;
};

} // namespace ns3::its

#endif
