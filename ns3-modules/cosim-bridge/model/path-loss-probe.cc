#include "path-loss-probe.h"

#include "ns3/constant-position-mobility-model.h"

namespace ns3::bridge
{

void
ProbePathLoss(Ptr<PropagationLossModel> loss,
              Ptr<CityGeometry> environment,
              Ptr<MobilityModel> from,
              const double* placesM,
              size_t count,
              LinkRow* rows)
{
    // Some of ns-3's models know a link by its nodes, of which none is ever freed.
    static const Ptr<MobilityModel> there = [] {
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        CreateObject<Node>()->AggregateObject(mobility);
        return mobility;
    }();
    for (size_t i = 0; i < count; ++i, placesM += 3)
    {
        there->SetPosition({placesM[0], placesM[1], placesM[2]});
        rows[i] = ToRow(GeometricLossModel::GetChainedLink(loss, *environment, from, there));
    }
}

} // namespace ns3::bridge
