#ifndef GUARD_NAME
#define GUARD_NAME

#include "ns3/application.h"
#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"
#include "ns3/traced-value.h"

namespace ns3
{

/// Broadcasts a beacon at a steady rate, and counts those that it hears.
class CLASS_NAME : public Application
{
  public:
    static TypeId GetTypeId();

    int64_t AssignStreams(int64_t stream) override;
    uint32_t GetHeard() const;

  private:
    void StartApplication() override;
    void StopApplication() override;
    void Send();
    void Receive(Ptr<Socket> socket);

    Time m_interval;
    Ptr<UniformRandomVariable> m_phase{CreateObject<UniformRandomVariable>()};
    Ptr<Socket> m_socket;
    EventId m_next;
    TracedValue<uint32_t> m_heard{0};
};

} // namespace ns3

#endif
