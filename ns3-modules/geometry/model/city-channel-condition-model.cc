#include "city-channel-condition-model.h"

#include "ns3/boolean.h"

namespace ns3
{
using namespace geometry;

NS_OBJECT_ENSURE_REGISTERED(CityChannelConditionModel);

TypeId
CityChannelConditionModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::CityChannelConditionModel")
            .SetParent<ChannelConditionModel>()
            .SetGroupName("Geometry")
            .AddConstructor<CityChannelConditionModel>()
            .AddAttribute("VehiclesBlock",
                          "Whether a link behind a vehicle is NLOSv, which only TR 37.885 knows.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&CityChannelConditionModel::m_vehiclesBlock),
                          MakeBooleanChecker());
    return tid;
}

void
CityChannelConditionModel::DoDispose()
{
    m_environment = nullptr;
    ChannelConditionModel::DoDispose();
}

void
CityChannelConditionModel::SetEnvironment(Ptr<CityGeometry> environment)
{
    m_environment = environment;
}

Ptr<ChannelCondition>
CityChannelConditionModel::GetChannelCondition(Ptr<const MobilityModel> a,
                                               Ptr<const MobilityModel> b) const
{
    const auto [first, second] =
        m_environment->LocateInOrder(ConstCast<MobilityModel>(a), ConstCast<MobilityModel>(b));
    if (m_environment->IsBehindBuilding(first, second))
    {
        return m_nlos;
    }
    return m_vehiclesBlock && !m_environment->FindVehiclesBetween(first, second).empty() ? m_nlosv
                                                                                         : m_los;
}

int64_t
CityChannelConditionModel::AssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3
