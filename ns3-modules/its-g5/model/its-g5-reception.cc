// What an 802.11p radio makes of the frames that reach it.

#include "fading-frame-errors.h"
#include "its-g5-net-device.h"
#include "ofdm.h"

#include "ns3/reception-tag.h"
#include "ns3/simulator.h"

namespace ns3
{
using namespace radio;

namespace
{
constexpr double CHANNEL_DB_HZ = 70;
constexpr double PREAMBLE_SNR_DB = 4; // As in ns-3's ThresholdPreambleDetectionModel
constexpr double ENERGY_MATTERS_WITHIN_DB = 20;
constexpr double EIFS_RATE_MBPS = 3;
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
ItsG5NetDevice::GetSinr(const itsg5::MediumMonitor::Signal& signal) const
{
    return signal.powerMw / (m_noiseMw + signal.worstInterferenceMw);
}

bool
ItsG5NetDevice::BeginSignal(const itsg5::Frame& frame, double rssDbm)
{
    itsg5::MediumMonitor::Signal signal{frame.number, frame.endNs, FromDb(rssDbm)};
    // It defers to whatever it locks on to. So a weaker frame is received beside that, unless it
    // has to be answered, or is the answer.
    signal.needsLock =
        rssDbm >= m_preambleThresholdDbm || (rssDbm >= m_sensitivityDbm && frame.addressee == this);
    m_medium.AddSignal(frame.startNs, signal);
    return signal.needsLock || rssDbm >= m_energyThresholdDbm - ENERGY_MATTERS_WITHIN_DB;
}

void
ItsG5NetDevice::DetectPreamble(const itsg5::Frame& frame, int64_t nowNs)
{
    static const double LEAST_SINR = FromDb(PREAMBLE_SNR_DB);
    itsg5::MediumMonitor::Signal& signal = *m_medium.Find(frame.number);
    int64_t busyUntilNs = m_medium.FindQuietNs(m_energyThresholdMw);
    if (signal.needsLock && m_engagedUntilNs <= frame.startNs && GetSinr(signal) >= LEAST_SINR)
    {
        signal.isLocked = true;
        m_engagedUntilNs = frame.endNs;
        busyUntilNs = std::max(busyUntilNs, frame.endNs);
    }
    if (busyUntilNs > nowNs)
    {
        m_access.Defer(nowNs, busyUntilNs);
    }
}

Reception
ItsG5NetDevice::EndSignal(const itsg5::Frame& frame, double rssDbm, int64_t nowNs)
{
    const double snrDb = GetSnrDb(rssDbm);
    Reception reception{GetMac(), this, Outcome::WEAK_SIGNAL, rssDbm, snrDb, snrDb};
    const itsg5::MediumMonitor::Signal* found = m_medium.Find(frame.number);
    if (!found)
    {
        return rssDbm < NO_SIGNAL_DBM ? Reception{GetMac(), this, Outcome::OUT_OF_RANGE}
                                      : reception;
    }
    const itsg5::MediumMonitor::Signal signal = *found;
    m_medium.Remove(nowNs, frame.number);
    reception.sinrDb = signal.worstInterferenceMw > 0 ? ToDb(GetSinr(signal)) : snrDb;
    reception.outcome = rssDbm >= GetSensitivityDbm() && IsLinkUp()
                            ? Judge(frame, signal, reception)
                            : Outcome::WEAK_SIGNAL;

    // It leaves room for an acknowledgement: by EIFS if it could not read the frame, else by NAV.
    const bool isRead = reception.outcome == Outcome::DELIVERED;
    if (signal.isLocked && !signal.metOwnFrame &&
        (!isRead || (!frame.isAck && !IsGroup(frame.msdu->destination))))
    {
        const double rateMbps = isRead ? itsg5::GetAckRateMbps(frame.dataRateMbps) : EIFS_RATE_MBPS;
        m_access.Defer(nowNs,
                       nowNs + itsg5::SIFS_NS + itsg5::GetDurationNs(itsg5::ACK_BYTES, rateMbps));
    }
    if (isRead && frame.addressee == this && frame.isAck)
    {
        frame.msdu->isAcknowledged = true;
    }
    else if (isRead && frame.msdu->destination == GetMac() && !frame.isAck)
    {
        Simulator::Schedule(Time(itsg5::SIFS_NS), [this, frame] {
            if (IsLinkUp())
            {
                Emit(frame.sender, frame.msdu, true);
            }
        });
    }
    return reception;
}

Outcome
ItsG5NetDevice::Judge(const itsg5::Frame& frame,
                      const itsg5::MediumMonitor::Signal& signal,
                      const Reception& reception)
{
    std::optional<double> draw;
    const auto survives = [&](double sinrDb) {
        const double errorRate =
            m_hasFadingErrors ? itsg5::FadingFrameErrorRate(sinrDb, frame.dataRateMbps)
                              : itsg5::GetFrameErrorRate(sinrDb, frame.bytes, frame.dataRateMbps);
        if (!draw && errorRate > 0 && errorRate < 1)
        {
            draw = m_draws->GetValue();
        }
        return draw.value_or(0.5) >= errorRate;
    };
    if (!signal.metOwnFrame &&
        (signal.needsLock ? signal.isLocked : reception.sinrDb >= PREAMBLE_SNR_DB) &&
        survives(reception.sinrDb))
    {
        return Outcome::DELIVERED;
    }
    if ((signal.metOwnFrame || signal.worstInterferenceMw > 0) && survives(reception.snrDb))
    {
        return signal.metOwnFrame ? Outcome::HALF_DUPLEX : Outcome::COLLISION;
    }
    return Outcome::WEAK_SIGNAL;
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
