#ifndef LOCAL_DYNAMIC_MAP_H
#define LOCAL_DYNAMIC_MAP_H

#include "its-rows.h"

#include "ns3/geonet-router.h"
#include "ns3/station-address.h"

namespace ns3::its
{

/// The station that a message says that it is from.
inline station::StationId
SourceOf(const geonet::Message& message)
{
    return message.pdu.source.address & station::EVERYONE;
}

Kind KindOf(const geonet::Message* message);

/// Whether it starts as its port's message does. A CPM is read whole, once for all stations.
bool IsPlausible(const geonet::Message& message);

/**
 * The messages that a station has received and that still count, as they came:
 * `GetNode()->GetObject<its::LocalDynamicMap>()`.
 */
class LocalDynamicMap : public Object
{
  public:
    struct Entry
    {
        Ptr<const geonet::Message> message;
        int64_t receivedNs;
    };

    static TypeId GetTypeId();

    /// Empties it, and has it follow that router. CAMs, CPMs and SPATEMs count for so long.
    void Start(geonet::Router& router, Time freshFor);

    /// Oldest first. Of DENMs each different one, for a day at the most.
    const std::deque<Entry>& GetAll(Kind kind);

    /// By source.
    std::unordered_map<station::StationId, const Entry*> GetNewest(Kind kind);

    /// From the CPMs, by object.
    std::unordered_map<int64_t, ObjectRow> GetObjects();

  private:
    void Add(Kind kind, const Ptr<const geonet::Message>& message);
    void DropStale(Kind kind, int64_t nowNs);

    int64_t m_freshForNs{0};
    std::array<std::deque<Entry>, BTP> m_entries;
};

} // namespace ns3::its

#endif
