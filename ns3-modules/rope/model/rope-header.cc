#include "rope-header.h"

#include "ns3/abort.h"

#include <cmath>

namespace ns3
{
using namespace rope;

NS_OBJECT_ENSURE_REGISTERED(RopeHeader);

namespace
{
/// One description of each message serves for measuring, writing and reading it.
class Codec
{
  public:
    enum Mode
    {
        MEASURE,
        WRITE,
        READ,
    };

    Codec(Mode mode, Buffer::Iterator buffer)
        : m_mode(mode),
          m_buffer(buffer)
    {
    }

    /// @return the size in bytes
    uint32_t Pass(Message& message)
    {
        size_t type = message.index();
        Unsigned(type, 1);
        if (m_mode == READ)
        {
            static const std::array<Message, std::variant_size_v<Message>> BLANKS{
                Report{},
                CheckOrder{},
                LinkCheck{},
                LinkReport{},
                PathOrder{},
                TimedCheckOrder{},
                StampedPathOrder{},
                OrderAck{},
                BroadcastLinkCheck{},
                Survey{},
                BroadcastCheckOrder{}};
            NS_ABORT_MSG_IF(type >= BLANKS.size(), "Not a ROPE message: type " << type);
            message = BLANKS[type];
        }
        std::visit([this](auto& body) { Fields(body); }, message);
        return m_bytes;
    }

  private:
    template <typename Integer>
    void Unsigned(Integer& value, int bytes)
    {
        m_bytes += bytes;
        uint64_t read = 0;
        for (int shift = 8 * (bytes - 1); shift >= 0 && m_mode != MEASURE; shift -= 8)
        {
            if (m_mode == WRITE)
            {
                m_buffer.WriteU8(static_cast<uint64_t>(value) >> shift);
            }
            else
            {
                read |= static_cast<uint64_t>(m_buffer.ReadU8()) << shift;
            }
        }
        if (m_mode == READ)
        {
            value = static_cast<Integer>(read);
        }
    }

    /// Two's complement, in steps of 1 / perUnit.
    void Fixed(double& value, double perUnit, int bytes)
    {
        int64_t steps = std::llround(value * perUnit);
        Unsigned(steps, bytes);
        if (m_mode == READ)
        {
            const int unusedBits = 64 - 8 * bytes;
            value = static_cast<double>(steps << unusedBits >> unusedBits) / perUnit;
        }
    }

    void Instant(Time& time)
    {
        int64_t microseconds = time.GetMicroSeconds();
        Unsigned(microseconds, 6);
        if (m_mode == READ)
        {
            time = MicroSeconds(microseconds);
        }
    }

    template <typename Item, typename Visitor>
    void List(std::vector<Item>& items, int countBytes, Visitor visit)
    {
        size_t count = items.size();
        Unsigned(count, countBytes);
        items.resize(count);
        for (Item& item : items)
        {
            visit(item);
        }
    }

    void Fields(Motion& motion)
    {
        Instant(motion.at);
        Fixed(motion.position.x, 100, 4);
        Fixed(motion.position.y, 100, 4);
        Fixed(motion.position.z, 100, 2);
        Fixed(motion.velocity.x, 100, 2);
        Fixed(motion.velocity.y, 100, 2);
    }

    void Fields(station::Route& route)
    {
        List(route, 1, [this](station::StationId& id) { Unsigned(id, station::ID_BYTES); });
    }

    void Fields(Report& report)
    {
        Fields(report.motion);
    }

    void Fields(CheckOrder& order)
    {
        Instant(order.deadline);
        Instant(order.switchover);
        List(order.duties, 2, [this](Duty& duty) {
            Unsigned(duty.path, 2);
            Unsigned(duty.previous, station::ID_BYTES);
            Unsigned(duty.next, station::ID_BYTES);
        });
    }

    void Fields(LinkCheck& check)
    {
        Instant(check.deadline);
        Instant(check.switchover);
        Fields(check.motion);
        List(check.paths, 2, [this](PathId& path) { Unsigned(path, 2); });
    }

    void Fields(LinkReport& report)
    {
        Instant(report.deadline);
        Unsigned(report.from, station::ID_BYTES);
        Fixed(report.strengthDbm, 100, 2);
        Fixed(report.connectivity, 10000, 2);
    }

    void Fields(PathOrder& order)
    {
        Instant(order.switchover);
        Fields(order.route);
        const auto follows = [this](bool isNeeded) {
            return m_mode == READ ? m_buffer.GetRemainingSize() > 0 : isNeeded;
        };
        const bool hasCycles = order.cycles != USUAL_CYCLES;
        if (follows(!order.backup.empty() || order.keepOneIn > 1 || hasCycles))
        {
            Fields(order.backup);
        }
        if (follows(order.keepOneIn > 1 || hasCycles))
        {
            Unsigned(order.keepOneIn, 1);
        }
        if (follows(hasCycles))
        {
            Unsigned(order.cycles, 1);
        }
    }

    void Fields(Stamp& stamp)
    {
        Unsigned(stamp.number, 4);
        Unsigned(stamp.attempt, 1);
    }

    void Fields(TimedCheckOrder& timed)
    {
        Fields(timed.stamp);
        Instant(timed.due);
        Fields(timed.order);
    }

    void Fields(StampedPathOrder& stamped)
    {
        Fields(stamped.stamp);
        Fields(stamped.order);
    }

    void Fields(OrderAck& ack)
    {
        Fields(ack.stamp);
    }

    void Fields(BroadcastLinkCheck&)
    {
    }

    void Fields(BroadcastCheckOrder& order)
    {
        Unsigned(order.lcms, 1);
        Unsigned(order.cycles, 1);
    }

    void Fields(Survey& survey)
    {
        Fields(survey.motion);
        Unsigned(survey.servingCell, 2);
        List(survey.cells, 1, [this](Survey::Cell& cell) {
            Unsigned(cell.index, 2);
            Fixed(cell.strengthDbm, 1, 1);
        });
        List(survey.neighbours, 1, [this](Survey::Neighbour& neighbour) {
            Unsigned(neighbour.id, station::ID_BYTES);
            Fixed(neighbour.strengthDbm, 1, 1);
            Unsigned(neighbour.samples, 1);
        });
    }

    Mode m_mode;
    Buffer::Iterator m_buffer;
    uint32_t m_bytes{0};
};
} // namespace

RopeHeader::RopeHeader(Message message)
    : message(std::move(message))
{
}

TypeId
RopeHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RopeHeader")
                            .SetParent<Header>()
                            .SetGroupName("Rope")
                            .AddConstructor<RopeHeader>();
    return tid;
}

TypeId
RopeHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
RopeHeader::GetSerializedSize() const
{
    Message copy = message;
    return Codec(Codec::MEASURE, {}).Pass(copy);
}

void
RopeHeader::Serialize(Buffer::Iterator buffer) const
{
    Message copy = message;
    Codec(Codec::WRITE, buffer).Pass(copy);
}

uint32_t
RopeHeader::Deserialize(Buffer::Iterator buffer)
{
    return Codec(Codec::READ, buffer).Pass(message);
}

void
RopeHeader::Print(std::ostream& stream) const
{
    stream << "type " << message.index();
}

} // namespace ns3
