// Three nodes on a perfect channel, without SUMO.

#include "ns3/MODULE_NAME-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"

#include <iostream>

using namespace ns3;

int
main()
{
    const NodeContainer nodes(3);
    InternetStackHelper().Install(nodes);
    Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(SimpleNetDeviceHelper().Install(nodes));
    Ptr<CLASS_NAME> last;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        last = CreateObject<CLASS_NAME>();
        nodes.Get(i)->AddApplication(last);
    }
    Simulator::Stop(Seconds(10));
    Simulator::Run();
    std::cout << last->GetHeard() << " beacons heard\n";
    Simulator::Destroy();
}
