// The twin of chatter.py, which benchmarks/speed.py times against it.

#include "ns3/application.h"
#include "ns3/inet-socket-address.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/packet.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"

#include <array>
#include <unordered_map>

namespace ns3
{

/// Broadcasts its position at 10 Hz, and keeps the distance to each neighbour that it hears.
class Chatter : public Application
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::Chatter").SetParent<Application>().AddConstructor<Chatter>();
        return tid;
    }

    int64_t AssignStreams(int64_t stream) override
    {
        m_phase->SetStream(stream);
        return 1;
    }

  private:
    static constexpr uint16_t PORT = 9000;
    static constexpr int PERIOD_MS = 100;
    using Payload = std::array<double, 33>; ///< x, y and padding: 300 bytes with the headers

    void StartApplication() override
    {
        m_mobility = GetNode()->GetObject<MobilityModel>();
        m_socket = Socket::CreateSocket(GetNode(), UdpSocketFactory::GetTypeId());
        m_socket->SetAllowBroadcast(true);
        m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        m_socket->SetRecvCallback(MakeCallback(&Chatter::Hear, this));
        const Time phase = MilliSeconds(PERIOD_MS) * m_phase->GetValue();
        m_next = Simulator::Schedule(phase, &Chatter::Speak, this);
    }

    void StopApplication() override
    {
        m_next.Cancel();
        m_socket->Close();
    }

    void Speak()
    {
        const Vector here = m_mobility->GetPosition();
        const Payload payload{here.x, here.y};
        m_socket->SendTo(reinterpret_cast<const uint8_t*>(payload.data()),
                         sizeof payload,
                         0,
                         InetSocketAddress(Ipv4Address::GetBroadcast(), PORT));
        m_next = Simulator::Schedule(MilliSeconds(PERIOD_MS), &Chatter::Speak, this);
    }

    void Hear(Ptr<Socket> socket)
    {
        Address from;
        Payload there;
        socket->RecvFrom(from)->CopyData(reinterpret_cast<uint8_t*>(there.data()), sizeof there);
        const Vector here = m_mobility->GetPosition();
        m_distancesM[InetSocketAddress::ConvertFrom(from).GetIpv4().Get()] =
            std::hypot(there[0] - here.x, there[1] - here.y);
    }

    Ptr<UniformRandomVariable> m_phase{CreateObject<UniformRandomVariable>()};
    Ptr<MobilityModel> m_mobility;
    Ptr<Socket> m_socket;
    EventId m_next;
    std::unordered_map<uint32_t, double> m_distancesM;
};

NS_OBJECT_ENSURE_REGISTERED(Chatter);

} // namespace ns3
