#include "source-recorder.h"

#include "ns3/application.h"
#include "ns3/demangle.h"
#include "ns3/simulator.h"
#include "ns3/traced-value.h"

#include <utility>

namespace ns3
{
namespace
{
using Note = std::function<void(double)>;
using Adapter = std::function<CallbackBase(Note)>;

template <typename Value>
double
ToNumber(const Value& value)
{
    if constexpr (std::is_same_v<Value, Time>)
    {
        return value.GetSeconds();
    }
    else if constexpr (std::is_arithmetic_v<Value>)
    {
        return value;
    }
    else
    {
        return value->GetSize();
    }
}

/// ns-3 aborts on a callback of the wrong type, and a source's type shows only in its accessor's.
template <typename Source>
bool
Holds(const TraceSourceAccessor& accessor)
{
    const std::string source = Demangle(typeid(Source).name());
    return Demangle(typeid(accessor).name()).find(source) != std::string::npos;
}

template <typename Value>
Adapter
FindAdapter(const TraceSourceAccessor& accessor)
{
    if (Holds<TracedCallback<Value>>(accessor))
    {
        return [](Note note) {
            return Callback<void, Value>([note](Value value) { note(ToNumber(value)); });
        };
    }
    if constexpr (!std::is_same_v<Value, Ptr<const Packet>>)
    {
        if (Holds<TracedValue<Value>>(accessor))
        {
            return [](Note note) {
                return Callback<void, Value, Value>(
                    [note](Value, Value value) { note(ToNumber(value)); });
            };
        }
    }
    else if (Holds<TracedCallback<Value, const Address&>>(accessor))
    {
        return [](Note note) {
            return Callback<void, Value, const Address&>(
                [note](Value value, const Address&) { note(ToNumber(value)); });
        };
    }
    return nullptr;
}

template <typename... Values>
Adapter
FindAnyAdapter(const TraceSourceAccessor& accessor)
{
    Adapter found;
    ((found = found ? found : FindAdapter<Values>(accessor)), ...);
    return found;
}
} // namespace

SourceRecorder::SourceRecorder(Time from)
    : m_from(from)
{
}

bool
SourceRecorder::Add(TypeId type, const std::string& name)
{
    // clang-format off
    const Adapter adapt = FindAnyAdapter<double, float, bool, int8_t, uint8_t, int16_t, uint16_t,
                                         int32_t, uint32_t, int64_t, uint64_t, Time,
                                         Ptr<const Packet>>(*type.LookupTraceSourceByName(name));
    // clang-format on
    if (adapt)
    {
        m_sources.push_back({type, name, adapt});
    }
    return static_cast<bool>(adapt);
}

void
SourceRecorder::Watch(Ptr<Object> object, uint32_t station)
{
    const TypeId type = object->GetInstanceTypeId();
    for (uint32_t number = 0; number < m_sources.size(); ++number)
    {
        Source& source = m_sources[number];
        if (type == source.type || type.IsChildOf(source.type))
        {
            const auto note = [this, number, station](double value) {
                if (Simulator::Now() >= m_from)
                {
                    m_rows.push_back({Simulator::Now().GetNanoSeconds(), value, number, station});
                }
            };
            const CallbackBase callback = source.adapt(note);
            source.found = object->TraceConnectWithoutContext(source.name, callback);
            m_connections[station].push_back({object, number, callback});
        }
    }
}

void
SourceRecorder::WatchNode(Ptr<Node> node, uint32_t station)
{
    for (auto parts = node->GetAggregateIterator(); parts.HasNext();)
    {
        Watch(ConstCast<Object>(parts.Next()), station);
    }
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        Watch(node->GetDevice(i), station);
    }
    for (uint32_t i = 0; i < node->GetNApplications(); ++i)
    {
        Watch(node->GetApplication(i), station);
    }
}

void
SourceRecorder::Follow(Ptr<Fleet> fleet)
{
    fleet->TraceConnectWithoutContext("Leave", MakeCallback(&SourceRecorder::Forget, this));
}

void
SourceRecorder::Forget(uint32_t station, Ptr<Node>)
{
    for (const auto& [object, source, callback] : m_connections[station])
    {
        object->TraceDisconnectWithoutContext(m_sources[source].name, callback);
    }
    m_connections.erase(station);
}

bool
SourceRecorder::WasFound(uint32_t source) const
{
    return m_sources.at(source).found;
}

std::vector<bridge::SourceRow>
SourceRecorder::TakeRows()
{
    return std::exchange(m_rows, {});
}

} // namespace ns3
