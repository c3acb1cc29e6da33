#include "FILE_NAME.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(CLASS_NAME);

TypeId
CLASS_NAME::GetTypeId()
{
    static TypeId tid = TypeId("ns3::CLASS_NAME")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("MODULE_NAME")
                            .AddConstructor<CLASS_NAME>()
                            .AddAttribute("LossPerKm",
                                          "The loss in dB over each kilometre.",
                                          DoubleValue(10),
                                          MakeDoubleAccessor(&CLASS_NAME::m_lossDbPerKm),
                                          MakeDoubleChecker<double>(0));
    return tid;
}

double
CLASS_NAME::DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const double distanceKm = a->GetDistanceFrom(b) / 1000;
    const double lossDb = m_lossDbPerKm * distanceKm; // Your model goes here
    return txPowerDbm - lossDb;
}

int64_t
CLASS_NAME::DoAssignStreams(int64_t stream)
{
    return 0; // Give each random variable a stream here, and return their number
}

} // namespace ns3
