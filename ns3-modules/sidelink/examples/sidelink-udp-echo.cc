// ns-3's own UDP echo between two cars, with nothing of ours above the device.

#include "ns3/applications-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-helper.h"
#include "ns3/sidelink-helper.h"

using namespace ns3;

int
main()
{
    const NodeContainer cars(2);
    MobilityHelper().Install(cars);
    cars.Get(1)->GetObject<MobilityModel>()->SetPosition({100, 0, 0});
    const NetDeviceContainer radios =
        SidelinkHelper(CreateObject<FriisPropagationLossModel>()).Install(cars);

    InternetStackHelper().Install(cars);
    const auto interfaces = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(radios);
    UdpEchoServerHelper(7).Install(cars.Get(1));
    UdpEchoClientHelper(interfaces.GetAddress(1), 7).Install(cars.Get(0));
    LogComponentEnable("UdpEchoClientApplication", LOG_LEVEL_INFO);

    Simulator::Stop(Seconds(3));
    Simulator::Run();
    Simulator::Destroy();
}
