#include "gemv-channel-condition-model.h"

#include "ns3/boolean.h"

namespace ns3
{
using namespace gemv;

NS_OBJECT_ENSURE_REGISTERED(GemvChannelConditionModel);

TypeId
GemvChannelConditionModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::GemvChannelConditionModel")
            .SetParent<ChannelConditionModel>()
            .SetGroupName("Gemv")
            .AddConstructor<GemvChannelConditionModel>()
            .AddAttribute("VehiclesBlock",
                          "Whether a link behind a vehicle is NLOSv, which only TR 37.885 knows.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&GemvChannelConditionModel::m_vehiclesBlock),
                          MakeBooleanChecker());
    return tid;
}

void
GemvChannelConditionModel::DoDispose()
{
    m_environment = nullptr;
    ChannelConditionModel::DoDispose();
}

void
GemvChannelConditionModel::SetEnvironment(Ptr<CityGeometry> environment)
{
    m_environment = environment;
}

Ptr<ChannelCondition>
GemvChannelConditionModel::GetChannelCondition(Ptr<const MobilityModel> a,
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
GemvChannelConditionModel::AssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3
