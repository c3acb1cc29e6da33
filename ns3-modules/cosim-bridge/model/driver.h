#ifndef DRIVER_H
#define DRIVER_H

#include "ns3/object.h"
#include "ns3/ptr.h"
#include "ns3/socket.h"

#include <functional>
#include <string>
#include <vector>

namespace ns3
{

namespace bridge
{
/// A new route if there are edges, and otherwise a speed; a negative one ends the last.
struct Command
{
    int64_t timeNs;
    uint32_t vehicle;
    double speedMps;
    std::string edges; ///< With spaces between them, which SUMO's ids cannot hold
};
} // namespace bridge

/**
 * How an application on a vehicle acts on SUMO: `GetNode()->GetObject<Driver>()`. A command takes
 * effect one to two traffic steps later. It also obeys the controller's orders that reach it.
 */
class Driver : public Object
{
  public:
    static constexpr uint16_t PORT = 50402;

    static TypeId GetTypeId();

    /// SUMO's id of the vehicle.
    std::string GetName() const;

    /// Holds this speed, as far as is safe, until ReleaseSpeed.
    void SetSpeed(double speedMps);
    void ReleaseSpeed();

    /// By the quickest way over these edges of SUMO's, to the end of the last.
    void Reroute(const std::vector<std::string>& edges);

  private:
    friend class PacketNetwork;

    static Ptr<Socket> Open(Ptr<Object> node);
    static void SendOrder(Ptr<Socket> socket, const bridge::Command& command);
    void Receive(Ptr<Socket> socket);

    std::string m_name;
    std::function<void(double, std::string)> m_obey; ///< Empty once the vehicle has left
};

} // namespace ns3

#endif
