#include "FILE_NAME.h"

#include "ns3/inet-socket-address.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(CLASS_NAME);

namespace
{
constexpr uint16_t PORT = 9000;
constexpr uint32_t BEACON_BYTES = 100;
} // namespace

TypeId
CLASS_NAME::GetTypeId()
{
    static TypeId tid = TypeId("ns3::CLASS_NAME")
                            .SetParent<Application>()
                            .SetGroupName("MODULE_NAME")
                            .AddConstructor<CLASS_NAME>()
                            .AddAttribute("Interval",
                                          "The time between beacons.",
                                          TimeValue(Seconds(1)),
                                          MakeTimeAccessor(&CLASS_NAME::m_interval),
                                          MakeTimeChecker(MilliSeconds(1)))
                            .AddTraceSource("Heard",
                                            "The number of beacons heard so far.",
                                            MakeTraceSourceAccessor(&CLASS_NAME::m_heard),
                                            "ns3::TracedValueCallback::Uint32");
    return tid;
}

int64_t
CLASS_NAME::AssignStreams(int64_t stream)
{
    m_phase->SetStream(stream);
    return 1;
}

uint32_t
CLASS_NAME::GetHeard() const
{
    return m_heard;
}

void
CLASS_NAME::StartApplication()
{
    m_socket = Socket::CreateSocket(GetNode(), UdpSocketFactory::GetTypeId());
    m_socket->SetAllowBroadcast(true);
    m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    m_socket->SetRecvCallback(MakeCallback(&CLASS_NAME::Receive, this));
    m_next = Simulator::Schedule(m_interval * m_phase->GetValue(), &CLASS_NAME::Send, this);
}

void
CLASS_NAME::StopApplication()
{
    m_next.Cancel();
    m_socket->Close();
}

void
CLASS_NAME::Send()
{
    const auto beacon = Create<Packet>(BEACON_BYTES); // Your message goes here
    m_socket->SendTo(beacon, 0, InetSocketAddress(Ipv4Address::GetBroadcast(), PORT));
    m_next = Simulator::Schedule(m_interval, &CLASS_NAME::Send, this);
}

void
CLASS_NAME::Receive(Ptr<Socket> socket)
{
    while (socket->Recv())
    {
        ++m_heard;
    }
}

} // namespace ns3
