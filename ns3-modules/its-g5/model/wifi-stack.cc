#include "wifi-stack.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/error-rate-model.h"
#include "ns3/interference-helper.h"
#include "ns3/ofdm-phy.h"
#include "ns3/qos-txop.h"
#include "ns3/string.h"
#include "ns3/table-based-error-rate-model.h"
#include "ns3/threshold-preamble-detection-model.h"
#include "ns3/wifi-helper.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/yans-wifi-phy.h"

namespace ns3::itsg5
{
namespace
{
constexpr double ENERGY_DETECTION_DBM = -65; // 20 dB above the standard's sensitivity at 10 MHz

using Transmit = std::function<void(const Ptr<const WifiPpdu>&)>;

class DetachedPhy : public YansWifiPhy
{
  public:
    void StartTx(Ptr<const WifiPpdu> ppdu) override
    {
        transmit(ppdu);
    }

    Transmit transmit;

  private:
    void FinalizeChannelSwitch() override
    {
    }
};

class NoErrors : public ErrorRateModel
{
    double DoGetChunkSuccessRate(WifiMode,
                                 const WifiTxVector&,
                                 double,
                                 uint64_t,
                                 uint8_t,
                                 WifiPpduField,
                                 uint16_t) const override
    {
        return 1;
    }
};

class PhyHelper : public WifiPhyHelper
{
  public:
    PhyHelper(const StackSettings& settings, Transmit transmit)
        : m_settings(settings),
          m_transmit(std::move(transmit))
    {
    }

    std::vector<Ptr<WifiPhy>> Create(Ptr<Node>, Ptr<WifiNetDevice> device) const override
    {
        const auto phy = CreateObject<DetachedPhy>();
        phy->transmit = m_transmit;
        phy->SetAttribute("ChannelSettings", StringValue("{180, 10, BAND_5GHZ, 0}"));
        phy->SetInterferenceHelper(CreateObject<InterferenceHelper>());
        phy->SetErrorRateModel(m_settings.decodesAll
                                   ? Ptr<ErrorRateModel>(CreateObject<NoErrors>())
                                   : Ptr<ErrorRateModel>(CreateObject<TableBasedErrorRateModel>()));
        phy->SetPreambleDetectionModel(CreateObjectWithAttributes<ThresholdPreambleDetectionModel>(
            "MinimumRssi",
            DoubleValue(m_settings.sensitivityDbm)));
        phy->SetTxPowerStart(m_settings.txPowerDbm);
        phy->SetTxPowerEnd(m_settings.txPowerDbm);
        phy->SetRxNoiseFigure(m_settings.noiseFigureDb);
        phy->SetCcaSensitivityThreshold(m_settings.sensitivityDbm);
        phy->SetCcaEdThreshold(ENERGY_DETECTION_DBM);
        phy->SetDevice(device);
        return {phy};
    }

  private:
    StackSettings m_settings;
    Transmit m_transmit;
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
InstallStack(Ptr<Node> node, const StackSettings& settings, const Transmit& transmit)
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
        DynamicCast<WifiNetDevice>(wifi.Install(PhyHelper(settings, transmit), mac, node).Get(0));

    // Outside a BSS, best effort waits longer than ns-3 has it, and nobody keeps the medium.
    device->GetMac()->GetQosTxop(AC_BE)->SetAifsn(6);
    for (const AcIndex category : {AC_VO, AC_BE})
    {
        const Ptr<QosTxop> access = device->GetMac()->GetQosTxop(category);
        access->SetTxopLimit(Time());
        access->GetWifiMacQueue()->SetMaxDelay(Days(1)); // The caller's queue does the expiring
    }
    return device;
}

} // namespace ns3::itsg5
