#ifndef ARP_ANSWERS_H
#define ARP_ANSWERS_H

#include "ns3/ipv4-interface.h"
#include "ns3/packet.h"

// ns-3's IP names the next hop only to a device that asks for ARP. A station's address follows from
// its id, so each request is answered on board, in no time, and nothing goes on the air.
namespace ns3::station
{

/// Call once, when the interface has been made.
void AnswerArpAtOnce(Ptr<Ipv4Interface> interface);

Ptr<Packet> MakeArpReply(const Packet& request);

} // namespace ns3::station

#endif
