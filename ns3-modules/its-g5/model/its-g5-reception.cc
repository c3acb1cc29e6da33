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
    const WifiTxVector& txVector = ppdu->GetTxVector();
    const Ptr<const WifiPsdu> psdu = ppdu->GetPsdu();
    itsg5::MediumMonitor::Signal signal{
        ppdu->GetUid(),
        nowNs + duration.GetNanoSeconds(),
        FromDb(rssDbm),
        psdu->GetSize(),
        static_cast<double>(txVector.GetMode().GetDataRate(txVector)) / 1e6,
        m_draws->GetValue()};
    // ns-3's PHY defers to whatever it locks on to. So a weaker frame is received beside it, unless
    // the MAC has to answer that frame, or waits for it.
    signal.isWithPhy =
        rssDbm >= m_preambleThresholdDbm ||
        (rssDbm >= m_sensitivityDbm && psdu->GetAddr1() == m_stack->GetMac()->GetAddress());
    m_medium.AddSignal(nowNs, signal);
    if (signal.isWithPhy)
    {
        // The one band that ns-3's Yans PHY knows.
        RxPowerWattPerChannelBand powersW{{{{{0, 0}}, {{0, 0}}}, signal.powerMw / 1000}};
        m_phy->StartReceivePreamble(ppdu, powersW, duration);
    }
}

bool
ItsG5NetDevice::DecodeLocked(uint64_t frame)
{
    itsg5::MediumMonitor::Signal* signal = m_medium.Find(frame);
    if (!signal)
    {
        return false;
    }
    signal->isDecoded = Survives(*signal, GetSinrDb(*signal));
    return signal->isDecoded;
}

void
ItsG5NetDevice::NotifyDecoded(Ptr<const WifiPsdu> psdu,
                              RxSignalInfo info,
                              const WifiTxVector& txVector,
                              const std::vector<bool>& statuses)
{
    if (!psdu->GetAddr1().IsGroup()) // A broadcast asks nothing of the MAC
    {
        m_stack->GetMac()->GetFrameExchangeManager()->Receive(psdu, info, txVector, statuses);
    }
}

bool
ItsG5NetDevice::Survives(const itsg5::MediumMonitor::Signal& signal, double sinrDb) const
{
    if (ToDb(signal.powerMw) < GetSensitivityDbm())
    {
        return false;
    }
    if (m_hasFadingErrors)
    {
        return signal.draw >= itsg5::FadingFrameErrorRate(sinrDb, signal.dataRateMbps);
    }
    static const auto errors = CreateObject<TableBasedErrorRateModel>();
    const WifiTxVector txVector = itsg5::GetTxVector(signal.dataRateMbps);
    return signal.draw > 1 - errors->GetChunkSuccessRate(txVector.GetMode(),
                                                         txVector,
                                                         FromDb(sinrDb),
                                                         uint64_t{8} * signal.bytes);
}

Reception
ItsG5NetDevice::Judge(uint64_t frame, double rssDbm)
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
    if (signal->isWithPhy ? signal->isDecoded
                          : !signal->metOwnFrame && reception.sinrDb >= PREAMBLE_SNR_DB &&
                                Survives(*signal, reception.sinrDb))
    {
        reception.outcome = Outcome::DELIVERED;
    }
    else if ((signal->metOwnFrame || signal->worstInterferenceMw > 0) && Survives(*signal, snrDb))
    {
        reception.outcome = signal->metOwnFrame ? Outcome::HALF_DUPLEX : Outcome::COLLISION;
    }
    return reception;
}

void
ItsG5NetDevice::Receive(const itsg5::Msdu& msdu, Mac48Address from, double rssDbm)
{
    if (msdu.needsListener && LacksListener(*msdu.packet, from))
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
