#ifndef ITS_AIR_LOG_H
#define ITS_AIR_LOG_H

#include "local-dynamic-map.h"
#include "surroundings.h"

#include <set>

namespace ns3::its
{

/// Counts the messages of each kind, and follows each DENM. It does nothing until Start.
class AirLog
{
  public:
    AirLog(const geonet::Domain& domain, const Surroundings& around);

    void Start();
    void NoteOrigin(const geonet::Message& message);

    /// The message is null if it cannot be read.
    void NoteFrame(const geonet::Message* message, const radio::FrameRecord& frame, Vector2D atM);
    void NoteDenm(const geonet::Message& message, station::StationId receiver, Vector2D atM);
    MessageRow& GetCounts(Kind kind);

    /// One for each kind.
    std::vector<MessageRow> TakeMessageRows();
    std::vector<DenmRow> TakeDenmRows();

  private:
    /// The same bytes are the same DENM, however often they are sent.
    struct Denm
    {
        int64_t number;
        Vector2D fromM;
        Time forgetAt;
        std::set<station::StationId> receivers{};
    };

    void AddRow(const Denm& denm,
                DenmEvent event,
                station::StationId station,
                Vector2D atM,
                uint8_t hops = 0);

    const geonet::Domain& m_domain;
    const Surroundings& m_around;
    bool m_hasStarted{false};
    std::vector<MessageRow> m_counts = std::vector<MessageRow>(KINDS);
    std::map<geonet::Bytes, Denm> m_denms;
    int64_t m_lastNumber{0};
    std::vector<DenmRow> m_rows;
};

} // namespace ns3::its

#endif
