#include "bench.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3::validation
{

Bench::Bench(uint64_t seed)
{
    RngSeedManager::SetRun(seed);
    RngSeedManager::ResetNextStreamIndex();
}

Bench::~Bench()
{
    Simulator::Destroy();
}

NodeContainer
Bench::PlaceInLine(const std::vector<double>& xM)
{
    NodeContainer nodes(xM.size());
    for (size_t i = 0; i < xM.size(); ++i)
    {
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition({xM[i], 0, 1.6});
        nodes.Get(i)->AggregateObject(mobility);
    }
    return nodes;
}

Ptr<PropagationLossModel>
Bench::MakeFreeSpace()
{
    return CreateObjectWithAttributes<FriisPropagationLossModel>("Frequency", DoubleValue(4e9));
}

void
Bench::RunFor(Time duration)
{
    Simulator::Stop(duration);
    Simulator::Run();
}

} // namespace ns3::validation
