#include "bench.h"

#include "ns3/log.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3::validation
{

NS_LOG_COMPONENT_DEFINE("RadioValidation");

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
    NS_LOG_INFO("runs for " << duration.As(Time::S));
    Simulator::Stop(duration);
    Simulator::Run();
}

} // namespace ns3::validation
