#ifndef SOURCE_RECORDER_H
#define SOURCE_RECORDER_H

#include "fleet.h"

#include "ns3/node.h"
#include "ns3/nstime.h"

namespace ns3
{
namespace bridge
{
struct SourceRow
{
    int64_t timeNs;
    double value;
    uint32_t source; ///< In the order of Add
    uint32_t station;
};
} // namespace bridge

/// Records trace sources that give one number: a traced value, a number, a time or a packet's size.
class SourceRecorder
{
  public:
    explicit SourceRecorder(Time from);

    /// False if the source gives something else.
    bool Add(TypeId type, const std::string& name);

    /// Connects the sources that the object has.
    void Watch(Ptr<Object> object, uint32_t station);

    /// The same for all that is aggregated to a node, its devices and its applications.
    void WatchNode(Ptr<Node> node, uint32_t station);

    /// Disconnects from each vehicle that leaves. Call it after whatever switches the radios off.
    void Follow(Ptr<Fleet> fleet);

    /// Whether any watched object had this source.
    bool WasFound(uint32_t source) const;

    std::vector<bridge::SourceRow> TakeRows();

  private:
    struct Source
    {
        TypeId type;
        std::string name;
        std::function<CallbackBase(std::function<void(double)>)> adapt;
        bool found{false};
    };

    struct Connection
    {
        Ptr<Object> object;
        uint32_t source;
        CallbackBase callback;
    };

    void Forget(uint32_t station, Ptr<Node> node);

    std::map<uint32_t, std::vector<Connection>> m_connections; ///< By station
    Time m_from;
    std::vector<Source> m_sources;
    std::vector<bridge::SourceRow> m_rows;
};

} // namespace ns3

#endif
