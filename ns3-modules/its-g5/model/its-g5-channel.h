#ifndef ITS_G5_CHANNEL_H
#define ITS_G5_CHANNEL_H

#include "its-g5-net-device.h"

#include "ns3/radio-channel.h"

#include <map>

namespace ns3
{

/// One channel of 10 MHz. It takes each frame to the radios that it reaches, and records its fate.
class ItsG5Channel : public RadioChannel
{
  public:
    static TypeId GetTypeId();

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t index) const override;
    void SetReach(const RadioNetDevice& radio, const radio::Disc& reach) override;

  private:
    friend class ItsG5NetDevice;

    using Strengths = std::vector<std::pair<ItsG5NetDevice*, double>>; ///< In dBm

    void DoDispose() override;
    size_t Add(Ptr<ItsG5NetDevice> device);
    void Readdress(ItsG5NetDevice* device, Mac48Address old);
    /// The radio with this address if it is on, or null.
    ItsG5NetDevice* Find(Mac48Address address) const;

    /// It takes two events, however many radios it reaches. Its flight takes no time.
    void Transmit(itsg5::Frame frame);
    void EndFrame(const itsg5::Frame& frame, const Strengths& strengths);

    std::vector<Ptr<ItsG5NetDevice>> m_radios;
    std::vector<radio::Disc> m_reaches; ///< Of each of the radios
    std::map<Mac48Address, ItsG5NetDevice*> m_byAddress;
    uint64_t m_lastFrame{0};
    double m_leastInterferenceDbm{};
    double m_leastBroadcastSnrDb{};
};

} // namespace ns3

#endif
