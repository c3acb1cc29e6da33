// What an 802.11p radio makes of the frames that reach it.

#include "fading-frame-errors.h"
#include "its-g5-net-device.h"
#include "wifi-stack.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/reception-tag.h"
#include "ns3/simulator.h"
#include "ns3/table-based-error-rate-model.h"
#include "ns3/wifi-psdu.h"

namespace ns3
{
using namespace radio;

namespace
{
constexpr double CHANNEL_DB_HZ = 70;
constexpr double PREAMBLE_SNR_DB = 4; // ns-3's ThresholdPreambleDetectionModel
} // namespace

double
ItsG5NetDevice::GetSnrDb(double rssDbm) const
{
    return rssDbm - (THERMAL_NOISE_DBM_PER_HZ + CHANNEL_DB_HZ + m_noiseFigureDb);
}

double
ItsG5NetDevice::GetSensitivityDbm() const
{
    return std::max(m_sensitivityDbm, PREAMBLE_SNR_DB - GetSnrDb(0));
}

double
ItsG5NetDevice::GetSinrDb(const itsg5::MediumMonitor::Signal& signal) const
{
    return ToDb(signal.powerMw / (FromDb(-GetSnrDb(0)) + signal.worstInterferenceMw));
}

void
ItsG5NetDevice::BeginSignal(Ptr<const WifiPpdu> ppdu, Time duration, double rssDbm)
{
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    const double powerMw = FromDb(rssDbm);
    m_medium.AddSignal(nowNs, ppdu->GetUid(), nowNs + duration.GetNanoSeconds(), powerMw);
    if (m_hasFadingErrors && rssDbm < m_sensitivityDbm)
    {
        return; // It interferes through the monitor. ns-3 would also defer to a sum of such frames
    }
    // The one band that ns-3's Yans PHY knows.
    RxPowerWattPerChannelBand powersW{{{{{0, 0}}, {{0, 0}}}, powerMw / 1000}};
    m_phy->StartReceivePreamble(ppdu, powersW, duration);
}

void
ItsG5NetDevice::NotifyDecoded(Ptr<const WifiPsdu> psdu,
                              RxSignalInfo info,
                              const WifiTxVector& txVector,
                              const std::vector<bool>& statuses)
{
    itsg5::MediumMonitor::Signal* signal =
        m_medium.FindEnding(Simulator::Now().GetNanoSeconds(), FromDb(info.rssi));
    if (!signal)
    {
        return;
    }
    if (m_hasFadingErrors)
    {
        const double rateMbps = static_cast<double>(txVector.GetMode().GetDataRate(txVector)) / 1e6;
        signal->draw = m_draws->GetValue();
        if (signal->draw < itsg5::FadingFrameErrorRate(GetSinrDb(*signal), rateMbps))
        {
            return;
        }
    }
    signal->isDecoded = true;
    if (!psdu->GetAddr1().IsGroup()) // A broadcast asks nothing of the MAC
    {
        m_stack->GetMac()->GetFrameExchangeManager()->Receive(psdu, info, txVector, statuses);
    }
}

bool
ItsG5NetDevice::WouldDecodeAlone(double rssDbm, uint32_t bytes, double draw) const
{
    if (rssDbm < GetSensitivityDbm())
    {
        return false;
    }
    if (m_hasFadingErrors)
    {
        return draw >= itsg5::FadingFrameErrorRate(GetSnrDb(rssDbm), m_dataRateMbps);
    }
    static const auto errors = CreateObject<TableBasedErrorRateModel>();
    const WifiTxVector txVector = itsg5::GetTxVector(m_dataRateMbps);
    return errors->GetChunkSuccessRate(txVector.GetMode(),
                                       txVector,
                                       FromDb(GetSnrDb(rssDbm)),
                                       uint64_t{8} * bytes) >= draw;
}

Reception
ItsG5NetDevice::Judge(uint64_t frame, double rssDbm, uint32_t bytes)
{
    if (rssDbm < NO_SIGNAL_DBM)
    {
        return {GetMac(), this, Outcome::OUT_OF_RANGE};
    }
    const double snrDb = GetSnrDb(rssDbm);
    Reception reception{GetMac(), this, Outcome::WEAK_SIGNAL, rssDbm, snrDb, snrDb};
    const itsg5::MediumMonitor::Signal* signal = m_medium.Find(frame);
    if (!signal)
    {
        return reception;
    }
    reception.sinrDb = GetSinrDb(*signal);
    if (signal->isDecoded)
    {
        reception.outcome = Outcome::DELIVERED;
    }
    else if ((signal->metOwnFrame || signal->worstInterferenceMw > 0) &&
             WouldDecodeAlone(rssDbm, bytes, signal->draw))
    {
        reception.outcome = signal->metOwnFrame ? Outcome::HALF_DUPLEX : Outcome::COLLISION;
    }
    return reception;
}

void
ItsG5NetDevice::Receive(const itsg5::Msdu& msdu, Mac48Address from, double rssDbm)
{
    if (msdu.needsListener && !IsListening())
    {
        Overhear(from, msdu.destination, rssDbm);
        return;
    }
    const Ptr<Packet> packet = msdu.packet->Copy();
    ReceptionTag tag;
    tag.strengthDbm = rssDbm;
    tag.receiverNodeId = GetNode()->GetId();
    packet->ReplacePacketTag(tag);
    // As an event, because ns-3 wants a packet to arrive in its node's context.
    Simulator::ScheduleWithContext(tag.receiverNodeId,
                                   Time(0),
                                   &ItsG5NetDevice::HandUp,
                                   this,
                                   packet,
                                   msdu.protocol,
                                   from,
                                   msdu.destination);
}

} // namespace ns3
