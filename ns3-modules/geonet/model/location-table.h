#ifndef LOCATION_TABLE_H
#define LOCATION_TABLE_H

#include "geonet-domain.h"

#include <unordered_map>

namespace ns3::geonet
{

/// Where the stations were that a router has heard from or of in the last 20 s.
class LocationTable
{
  public:
    struct Entry
    {
        PositionVector vector;
        Vector2D placeM;
        int64_t updatedNs{0};
        int64_t heardNs{NEVER_NS}; ///< By a packet of a single hop
        bool hasCertificate{false};
    };

    /// The greater the better, and only above 0 at all.
    using Merit = std::function<double(Vector2D placeM)>;

    /// Null if there is none.
    const Entry* Find(uint64_t address) const;
    bool IsNeighbour(uint64_t address) const;
    std::optional<uint64_t> FindBestNeighbour(const Merit& merit) const;

    /// Of the message's source.
    void Update(const Message& message);

    /// It has failed to answer, and is no neighbour until it is heard again.
    void LoseNeighbour(uint64_t address);
    void ForgetExpired();

  private:
    static constexpr int64_t NEVER_NS = INT64_MIN / 2;

    std::unordered_map<uint64_t, Entry> m_entries;
};

} // namespace ns3::geonet

#endif
