// A car drives from one cell to the next, which is then switched off.

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/uu-helper.h"

#include <iostream>

using namespace ns3;

namespace
{
Ptr<Node>
Place(const Vector& position, double speedMps)
{
    const auto mobility = CreateObject<ConstantVelocityMobilityModel>();
    mobility->SetPosition(position);
    mobility->SetVelocity({speedMps, 0, 0});
    const auto node = CreateObject<Node>();
    node->AggregateObject(mobility);
    return node;
}

void
PrintCell(Ptr<const NetDevice> cell)
{
    std::cout << Simulator::Now().As(Time::S) << ": "
              << (cell ? "cell " + std::to_string(cell->GetNode()->GetId()) : "no coverage")
              << '\n';
}
} // namespace

int
main()
{
    const UuHelper uu(CreateObject<LogDistancePropagationLossModel>());
    uu.InstallBaseStation(Place({0, 0, 5}, 0));
    const auto second = uu.InstallBaseStation(Place({300, 0, 5}, 0));
    const auto terminal = uu.InstallTerminal(Place({10, 0, 1.6}, 15));
    terminal->TraceConnectWithoutContext("CellChange", MakeCallback(&PrintCell));

    Simulator::Schedule(Seconds(20), &SlotNetDevice::SwitchOff, second);
    Simulator::Stop(Seconds(25));
    Simulator::Run();
    Simulator::Destroy();
}
