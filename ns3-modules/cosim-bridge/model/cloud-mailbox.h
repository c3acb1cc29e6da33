#ifndef CLOUD_MAILBOX_H
#define CLOUD_MAILBOX_H

#include "ns3/socket.h"
#include "ns3/station-address.h"

#include <map>

namespace ns3
{

/// The controller's sockets on the cloud's node, for control messages that it does not read.
class CloudMailbox
{
  public:
    struct Letter
    {
        int64_t arrivedNs;
        station::StationId sender;
        uint16_t port;
        std::vector<uint8_t> payload;
    };

    /// False if the port is taken.
    bool Open(Ptr<Node> cloud, uint16_t port);

    /// From that port to the same one of the station.
    void Send(station::StationId to, uint16_t port, const char* payload, size_t bytes);

    /// What has arrived since the last call.
    std::vector<Letter> Take();

  private:
    void Receive(uint16_t port, Ptr<Socket> socket);

    std::map<uint16_t, Ptr<Socket>> m_sockets;
    std::vector<Letter> m_letters;
};

} // namespace ns3

#endif
