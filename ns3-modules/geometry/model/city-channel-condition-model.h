#ifndef CITY_CHANNEL_CONDITION_MODEL_H
#define CITY_CHANNEL_CONDITION_MODEL_H

#include "ns3/city-geometry.h"

#include "ns3/channel-condition-model.h"

namespace ns3
{

/// Gives ns-3's 3GPP loss models their LOS state from the geometry. They know no foliage.
class CityChannelConditionModel : public ChannelConditionModel
{
  public:
    static TypeId GetTypeId();

    void SetEnvironment(Ptr<CityGeometry> environment);

    Ptr<ChannelCondition> GetChannelCondition(Ptr<const MobilityModel> a,
                                              Ptr<const MobilityModel> b) const override;
    int64_t AssignStreams(int64_t stream) override;

  private:
    void DoDispose() override;

    Ptr<CityGeometry> m_environment{CreateObject<CityGeometry>()};
    bool m_vehiclesBlock{};
    // One object for each state, since a run asks millions of times.
    Ptr<ChannelCondition> m_los{CreateObject<ChannelCondition>(ChannelCondition::LOS)};
    Ptr<ChannelCondition> m_nlosv{CreateObject<ChannelCondition>(ChannelCondition::NLOSv)};
    Ptr<ChannelCondition> m_nlos{CreateObject<ChannelCondition>(ChannelCondition::NLOS)};
};

} // namespace ns3

#endif
