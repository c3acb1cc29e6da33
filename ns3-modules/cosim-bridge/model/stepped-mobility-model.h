#ifndef STEPPED_MOBILITY_MODEL_H
#define STEPPED_MOBILITY_MODEL_H

#include "ns3/mobility-model.h"
#include "ns3/nstime.h"

namespace ns3
{

/// Moves in a straight line between two positions that a traffic simulator has already computed.
class SteppedMobilityModel : public MobilityModel
{
  public:
    static TypeId GetTypeId();

    /**
     * @param velocity given apart, because a change of lane is a sideways jump within one step and
     *        says nothing of where the vehicle is heading
     */
    void SetStep(const Vector& now, const Vector& next, Time duration, const Vector& velocity);

  private:
    Vector DoGetPosition() const override;
    void DoSetPosition(const Vector& position) override;
    Vector DoGetVelocity() const override;

    Vector m_from;
    Vector m_to;
    Vector m_velocity;
    Time m_start;
    Time m_duration{Seconds(1)};
};

} // namespace ns3

#endif
