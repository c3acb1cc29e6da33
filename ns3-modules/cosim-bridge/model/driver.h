#ifndef DRIVER_H
#define DRIVER_H

#include "road.h"

#include "ns3/object.h"
#include "ns3/ptr.h"
#include "ns3/socket.h"

namespace ns3
{

namespace bridge
{
/// Which of SUMO's checks limit what a driver is told.
struct SafetyChecks
{
    bool safeSpeed{true}; ///< For the vehicle ahead, a stop line, a bend and the speed limit
    bool accelerationLimits{true};
    bool rightOfWay{true};
    bool redLights{true};
    bool laneGaps{true};
};
} // namespace bridge

/**
 * How an application on a vehicle reads SUMO and acts on it: `GetNode()->GetObject<Driver>()`. A
 * command takes effect one to two traffic steps later. It also obeys the controller's orders that
 * reach it.
 */
class Driver : public Object
{
  public:
    static constexpr uint16_t PORT = 50402;

    static TypeId GetTypeId();

    /// SUMO's id of the vehicle.
    std::string GetName() const;

    /// The next one on its way, within 250 m. This and the next two need the vehicle on the map.
    std::optional<bridge::VehicleAhead> GetVehicleAhead() const;
    bridge::LanePosition GetLanePosition() const;
    double GetAccelerationMps2() const;

    /// Each holds, as far as is safe, until the other is called or ReleaseSpeed is.
    void SetSpeed(double speedMps);
    void SetAcceleration(double accelerationMps2);
    void ReleaseSpeed();

    /// By the quickest way over these edges of SUMO's, to the end of the last.
    void Reroute(const std::vector<std::string>& edges);

    /// It makes for that lane, and keeps it, for so long.
    void ChangeLane(int lane, double durationS = 10);

    /// As soon as it can brake; and at a place on its route. Without a duration, until Resume.
    void Stop(double durationS = INFINITY);
    void StopAt(const std::string& edge, double positionM, double durationS = INFINITY);

    /// Drives on from a stop, or forgets the next one.
    void Resume();

    void SetSafetyChecks(const bridge::SafetyChecks& checks);

    /// SUMO keeps a gap of minGapM + speed x timeS. A negative minGapM leaves that as it is.
    void SetHeadway(double timeS, double minGapM = -1);

  private:
    friend class PacketNetwork;

    static Ptr<Socket> Open(Ptr<Object> node);
    /// A new route if there are edges, and otherwise a speed; a negative one ends the last.
    static void SendOrder(Ptr<Socket> socket,
                          uint32_t vehicle,
                          double speedMps,
                          const std::string& edges);
    void Receive(Ptr<Socket> socket);
    void Obey(bridge::Command command);
    const bridge::Road& GetRoad() const;

    std::string m_name;
    uint32_t m_vehicle{0};
    bridge::Road* m_road{nullptr}; ///< Null once the vehicle has left
};

} // namespace ns3

#endif
