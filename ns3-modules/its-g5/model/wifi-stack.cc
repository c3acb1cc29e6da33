#include "wifi-stack.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/error-rate-model.h"
#include "ns3/interference-helper.h"
#include "ns3/ofdm-phy.h"
#include "ns3/qos-txop.h"
#include "ns3/string.h"
#include "ns3/threshold-preamble-detection-model.h"
#include "ns3/wifi-helper.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/yans-wifi-phy.h"

namespace ns3::itsg5
{
namespace
{
// ns-3 takes its threshold for preambles to be of 20 MHz, halves it for 10, and compares the sum of
// all signals with it. So it has to be the one for energy.
constexpr double HALF_WIDTH_DB = 3.0103;

class DetachedPhy : public YansWifiPhy
{
  public:
    void StartTx(Ptr<const WifiPpdu> ppdu) override
    {
        transmit(ppdu);
    }

    uint64_t GetLockedFrame() const
    {
        return m_currentEvent->GetPpdu()->GetUid();
    }

    std::function<void(const Ptr<const WifiPpdu>&)> transmit;

  private:
    void FinalizeChannelSwitch() override
    {
    }
};

/// Leaves the payload to the caller, who knows of the signals that the PHY was not given.
class OutsideErrors : public ErrorRateModel
{
  public:
    std::function<bool()> decodes;

  private:
    double DoGetChunkSuccessRate(WifiMode,
                                 const WifiTxVector&,
                                 double,
                                 uint64_t,
                                 uint8_t,
                                 WifiPpduField field,
                                 uint16_t) const override
    {
        return field != WIFI_PPDU_FIELD_DATA || decodes() ? 1 : 0;
    }
};

class PhyHelper : public WifiPhyHelper
{
  public:
    explicit PhyHelper(StackSettings settings)
        : m_settings(std::move(settings))
    {
    }

    std::vector<Ptr<WifiPhy>> Create(Ptr<Node>, Ptr<WifiNetDevice> device) const override
    {
        const auto phy = CreateObject<DetachedPhy>();
        phy->transmit = m_settings.transmit;
        phy->SetAttribute("ChannelSettings", StringValue("{180, 10, BAND_5GHZ, 0}"));
        phy->SetInterferenceHelper(CreateObject<InterferenceHelper>());
        const auto errors = CreateObject<OutsideErrors>();
        errors->decodes = [decodes = m_settings.decodes, locked = PeekPointer(phy)] {
            return decodes(locked->GetLockedFrame());
        };
        phy->SetErrorRateModel(errors);
        phy->SetPreambleDetectionModel(
            CreateObjectWithAttributes<ThresholdPreambleDetectionModel>("MinimumRssi",
                                                                        DoubleValue(-200)));
        phy->SetTxPowerStart(m_settings.txPowerDbm);
        phy->SetTxPowerEnd(m_settings.txPowerDbm);
        phy->SetRxNoiseFigure(m_settings.noiseFigureDb);
        phy->SetCcaSensitivityThreshold(m_settings.energyDetectionDbm + HALF_WIDTH_DB);
        phy->SetCcaEdThreshold(m_settings.energyDetectionDbm);
        phy->SetDevice(device);
        return {phy};
    }

  private:
    StackSettings m_settings;
};
} // namespace

WifiTxVector
GetTxVector(double dataRateMbps)
{
    constexpr std::array RATES_MBPS{3.0, 4.5, 6.0, 9.0, 12.0, 18.0, 24.0, 27.0};
    NS_ABORT_MSG_IF(std::ranges::count(RATES_MBPS, dataRateMbps) == 0,
                    "DataRate must be 3, 4.5, 6, 9, 12, 18, 24 or 27");
    WifiTxVector txVector;
    txVector.SetMode(OfdmPhy::GetOfdmRate(std::llround(dataRateMbps * 1e6), 10));
    txVector.SetChannelWidth(10);
    txVector.SetPreambleType(WIFI_PREAMBLE_LONG);
    return txVector;
}

Ptr<WifiNetDevice>
InstallStack(Ptr<Node> node, const StackSettings& settings)
{
    const WifiModeValue mode(GetTxVector(settings.dataRateMbps).GetMode());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211p);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 mode,
                                 "NonUnicastMode",
                                 mode);
    wifi.DisableFlowControl();
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(true));
    const auto device =
        DynamicCast<WifiNetDevice>(wifi.Install(PhyHelper(settings), mac, node).Get(0));

    // Outside a BSS, all but voice wait longer than ns-3 has it, and nobody keeps the medium.
    for (const auto& [category, slots] : {std::pair{AC_VO, 2}, {AC_VI, 3}, {AC_BE, 6}, {AC_BK, 9}})
    {
        const Ptr<QosTxop> access = device->GetMac()->GetQosTxop(category);
        access->SetAifsn(slots);
        access->SetTxopLimit(Time());
        access->GetWifiMacQueue()->SetMaxDelay(Days(1)); // The caller's queue does the expiring
    }
    return device;
}

} // namespace ns3::itsg5
