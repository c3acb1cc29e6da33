#include "relay-endpoint.h"

#include "ns3/boolean.h"
#include "ns3/double.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(RelayEndpoint);

TypeId
RelayEndpoint::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::RelayEndpoint")
            .SetParent<Object>()
            .SetGroupName("Relay")
            .AddAttribute("FallsBack",
                          "Whether a vehicle sends another way what a link could not carry, and "
                          "the cloud answers by the way that worked.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&RelayEndpoint::m_fallsBack),
                          MakeBooleanChecker())
            .AddAttribute("ControlRelayThreshold",
                          "The strength in dBm of a vehicle's cell below which its orders, and its "
                          "answers to them, go along its path.",
                          DoubleValue(-95),
                          MakeDoubleAccessor(&RelayEndpoint::m_weakForControlDbm),
                          MakeDoubleChecker<double>());
    return tid;
}

} // namespace ns3
