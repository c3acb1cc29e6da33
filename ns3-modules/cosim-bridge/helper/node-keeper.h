#ifndef NODE_KEEPER_H
#define NODE_KEEPER_H

#include "ns3/node.h"
#include "ns3/socket.h"

#include <map>
#include <set>

namespace ns3::bridge
{

/// Takes off a node what its vehicle's applications put on it, so that another can use it.
class NodeKeeper
{
  public:
    /// Call when a vehicle has entered, before anything is added.
    void NoteBare(Ptr<Node> node);

    /**
     * Stops and removes its applications, and closes the sockets that were opened since. False,
     * with nothing done, if it has what cannot be removed: a new device or part, or a TCP socket.
     */
    bool Clear(Ptr<Node> node);

  private:
    struct Fittings
    {
        uint32_t devices;
        size_t parts;
        std::set<Ptr<Socket>> sockets;
    };

    static Fittings List(Ptr<Node> node);

    std::map<uint32_t, Fittings> m_bare; ///< By node
};

} // namespace ns3::bridge

#endif
