#ifndef ROPE_MESSAGES_H
#define ROPE_MESSAGES_H

#include "ns3/nstime.h"
#include "ns3/station-address.h"
#include "ns3/vector.h"

#include <variant>

namespace ns3::rope
{

constexpr uint16_t PORT = 50400;

constexpr uint8_t USUAL_CYCLES = 2;

using PathId = uint16_t;

/// Where an antenna was, and how it moved.
struct Motion
{
    Time at;
    Vector position;
    Vector velocity;
};

/// Vehicle to cloud, once a cycle.
struct Report
{
    Motion motion;
};

/// One of the paths that a vehicle lies on, with its neighbours there.
struct Duty
{
    PathId path{0};
    station::StationId previous{station::NOBODY};
    station::StationId next{station::NOBODY};
};

/// Cloud to vehicle: send a link check message to each next hop.
struct CheckOrder
{
    Time deadline; ///< When the cloud's timer ends; it also names the round
    Time switchover;
    std::vector<Duty> duties;
};

/// Vehicle to its next hop. The paths that share a link share its message.
struct LinkCheck
{
    Time deadline;
    Time switchover;
    Motion motion;
    std::vector<PathId> paths;
};

/// Receiver of a link check to cloud, only if the link qualifies.
struct LinkReport
{
    Time deadline;
    station::StationId from{station::NOBODY};
    double strengthDbm{0};
    double connectivity{0};
};

/// Cloud to vehicle: the route for its data from the switchover on.
struct PathOrder
{
    Time switchover;
    station::Route route;
    // On the wire, these are left off the end while they have these values.
    station::Route backup{};
    uint8_t keepOneIn{1};
    uint8_t cycles{USUAL_CYCLES}; ///< For which it holds; with 0 the vehicle is left to itself
};

/// On an order that the vehicle must acknowledge. A later order has a higher number.
struct Stamp
{
    uint32_t number{0};
    uint8_t attempt{1};
};

/// Cloud to vehicle, ahead of time: a check whose link check messages go when they are due.
struct TimedCheckOrder
{
    Stamp stamp;
    Time due;
    CheckOrder order;
};

struct StampedPathOrder
{
    Stamp stamp;
    PathOrder order;
};

/// Vehicle to cloud, for each copy of a stamped order.
struct OrderAck
{
    Stamp stamp;
};

/// Vehicle to all its neighbours, which measure it.
struct BroadcastLinkCheck
{
};

/// Vehicle to cloud, once a cycle: a report with all that it has measured.
struct Survey
{
    static constexpr uint16_t NO_CELL = 0xFFFF;

    struct Cell
    {
        uint16_t index{0};
        double strengthDbm{0};
    };

    struct Neighbour
    {
        station::StationId id{station::NOBODY};
        double strengthDbm{0};
        uint8_t samples{0};
    };

    Motion motion;
    uint16_t servingCell{NO_CELL};
    std::vector<Cell> cells;
    std::vector<Neighbour> neighbours;
};

/// Cloud to vehicle: broadcast so many link check messages before each of your next surveys.
struct BroadcastCheckOrder
{
    uint8_t lcms{0};
    uint8_t cycles{1};
};

/// On the wire, the first byte is the message's place in this list.
using Message = std::variant<Report,
                             CheckOrder,
                             LinkCheck,
                             LinkReport,
                             PathOrder,
                             TimedCheckOrder,
                             StampedPathOrder,
                             OrderAck,
                             BroadcastLinkCheck,
                             Survey,
                             BroadcastCheckOrder>;

/// Null for a message that has none.
Stamp* FindStamp(Message& message);

} // namespace ns3::rope

#endif
