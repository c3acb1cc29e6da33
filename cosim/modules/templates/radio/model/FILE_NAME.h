#ifndef GUARD_NAME
#define GUARD_NAME

#include "ns3/v2v-radio.h"

namespace ns3
{

/// An ideal radio: nothing queues or collides, and every signal above the sensitivity is decoded.
class CLASS_NAME : public V2vRadio
{
  public:
    static TypeId GetTypeId();

    CLASS_NAME();
    ~CLASS_NAME() override;

    Ptr<RadioChannel> GetChannel() const override;
    void SetTxPowerDbm(double txPowerDbm) override;
    Ptr<RadioNetDevice> Install(Ptr<Node> node) override;
    double GetSensitivityDbm() const override;
    Time GetFrameDuration() const override;

  private:
    class Carrier;
    class Device;

    Ptr<Carrier> m_carrier;
    double m_txPowerDbm{23};
    double m_sensitivityDbm{};
    Time m_frameDuration;
};

} // namespace ns3

#endif
