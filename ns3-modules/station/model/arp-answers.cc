#include "arp-answers.h"

#include "station-address.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-header.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/double.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"

namespace ns3::station
{

void
AnswerArpAtOnce(Ptr<Ipv4Interface> interface)
{
    const Ptr<Node> node = interface->GetDevice()->GetNode();
    PointerValue jitter;
    node->GetObject<ArpL3Protocol>()->GetAttribute("RequestJitter", jitter);
    jitter.Get<RandomVariableStream>()->SetAttributeFailSafe("Max", DoubleValue(0));
    ArpCache* cache = PeekPointer(interface->GetArpCache());
    cache->SetAttribute("PendingQueueSize", UintegerValue(UINT32_MAX));

    // A request would put the packet behind the other events of its instant.
    const auto knowDestination = [cache](const Ipv4Header& ip, Ptr<const Packet>, uint32_t) {
        const Ipv4Address to = ip.GetDestination();
        if (IsStation(to) && !cache->Lookup(to))
        {
            ArpCache::Entry* entry = cache->Add(to);
            entry->SetMacAddress(MacOf(IdOf(to)));
            entry->MarkPermanent();
        }
    };
    node->GetObject<Ipv4L3Protocol>()->TraceConnectWithoutContext(
        "SendOutgoing",
        Callback<void, const Ipv4Header&, Ptr<const Packet>, uint32_t>(knowDestination));
}

Ptr<Packet>
MakeArpReply(const Packet& request)
{
    ArpHeader asked;
    request.PeekHeader(asked);
    const Ipv4Address wanted = asked.GetDestinationIpv4Address();
    ArpHeader answer;
    answer.SetReply(MacOf(IdOf(wanted)),
                    wanted,
                    asked.GetSourceHardwareAddress(),
                    asked.GetSourceIpv4Address());
    const auto reply = Create<Packet>();
    reply->AddHeader(answer);
    return reply;
}

} // namespace ns3::station
