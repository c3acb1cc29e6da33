#include "radio-channel.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(RadioChannel);

TypeId
RadioChannel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RadioChannel")
                            .SetParent<Channel>()
                            .SetGroupName("Radio")
                            .AddTraceSource("Record",
                                            "A packet, or piece of one, was on the air.",
                                            MakeTraceSourceAccessor(&RadioChannel::m_recordTrace),
                                            "ns3::RadioChannel::RecordCallback");
    return tid;
}

void
RadioChannel::DoDispose()
{
    m_loss = nullptr;
    Channel::DoDispose();
}

void
RadioChannel::SetPropagationLossModel(Ptr<PropagationLossModel> loss)
{
    m_loss = loss;
}

const Ptr<PropagationLossModel>&
RadioChannel::GetPropagationLossModel() const
{
    return m_loss;
}

void
RadioChannel::MeasureLoad()
{
    m_measuresLoad = true;
}

void
RadioChannel::SetReach(const RadioNetDevice&, const radio::Disc&)
{
}

} // namespace ns3
