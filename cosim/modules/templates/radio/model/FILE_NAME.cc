#include "FILE_NAME.h"

#include "ns3/double.h"
#include "ns3/reception-tag.h"
#include "ns3/simulator.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(CLASS_NAME);

class CLASS_NAME::Carrier : public RadioChannel
{
  public:
    using RadioChannel::Record;

    std::size_t GetNDevices() const override
    {
        return devices.size();
    }

    Ptr<NetDevice> GetDevice(std::size_t index) const override
    {
        return devices.at(index);
    }

    std::vector<RadioNetDevice*> devices; ///< Their nodes own them
};

class CLASS_NAME::Device : public RadioNetDevice
{
  public:
    explicit Device(Ptr<CLASS_NAME> radio)
        : m_radio(radio)
    {
    }

    Ptr<Channel> GetChannel() const override
    {
        return m_radio->m_carrier;
    }

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override
    {
        if (!IsLinkUp())
        {
            return Drop(packet, DropReason::SWITCHED_OFF);
        }
        // Your medium access goes here
        const Mac48Address to = Mac48Address::ConvertFrom(destination);
        Simulator::Schedule(m_radio->m_frameDuration, [=, this, from = GetMac()] {
            // A node serves one vehicle after another, each under its own address.
            if (IsLinkUp() && from == GetMac())
            {
                EndFrame(packet, to, protocol);
            }
            else
            {
                Drop(packet, DropReason::SWITCHED_OFF);
            }
        });
        return true;
    }

    void SwitchOff() override
    {
        SetLinkUp(false);
    }

    void SwitchOn() override
    {
        SetLinkUp(true);
    }

    int64_t AssignStreams(int64_t stream) override
    {
        return 0; // Give each random variable a stream here, and return their number
    }

  private:
    radio::Reception Decode(RadioNetDevice& receiver)
    {
        const auto& loss = m_radio->m_carrier->GetPropagationLossModel();
        const double rssDbm =
            loss->CalcRxPower(m_radio->m_txPowerDbm, GetMobility(), receiver.GetMobility());
        if (rssDbm < radio::NO_SIGNAL_DBM)
        {
            return {receiver.GetMac(), &receiver, radio::Outcome::OUT_OF_RANGE};
        }
        const bool isDecoded = rssDbm >= m_radio->m_sensitivityDbm; // Your error model goes here
        const auto outcome = isDecoded ? radio::Outcome::DELIVERED : radio::Outcome::WEAK_SIGNAL;
        return {receiver.GetMac(), &receiver, outcome, rssDbm};
    }

    /// For a broadcast, of each radio in range. For a unicast, of its one receiver.
    std::vector<radio::Reception> FindReceptions(Mac48Address to)
    {
        std::vector<radio::Reception> receptions;
        for (RadioNetDevice* other : m_radio->m_carrier->devices)
        {
            if (other != this && other->IsLinkUp() && (to.IsGroup() || to == other->GetMac()))
            {
                const radio::Reception reception = Decode(*other);
                if (!to.IsGroup() || reception.outcome == radio::Outcome::DELIVERED)
                {
                    receptions.push_back(reception);
                }
            }
        }
        if (receptions.empty() && !to.IsGroup())
        {
            receptions.push_back({to, nullptr, radio::Outcome::RECEIVER_GONE});
        }
        return receptions;
    }

    void EndFrame(Ptr<Packet> packet, Mac48Address to, uint16_t protocol)
    {
        const std::vector<radio::Reception> receptions = FindReceptions(to);
        const Time start = Simulator::Now() - m_radio->m_frameDuration;
        m_radio->m_carrier->Record({start, *packet, GetMac(), to, receptions, packet->GetSize()});
        for (const radio::Reception& reception : receptions)
        {
            if (reception.outcome != radio::Outcome::DELIVERED)
            {
                Drop(packet,
                     reception.receiver ? DropReason::RETRIES_EXHAUSTED
                                        : DropReason::RECEIVER_GONE);
                continue;
            }
            ReceptionTag tag;
            tag.strengthDbm = reception.rssDbm;
            tag.receiverNodeId = reception.receiver->GetNode()->GetId();
            const Ptr<Packet> copy = packet->Copy();
            copy->ReplacePacketTag(tag);
            // As an event, because ns-3 wants a packet to arrive in its node's context.
            Simulator::ScheduleWithContext(tag.receiverNodeId,
                                           Time(0),
                                           &Device::HandUp,
                                           reception.receiver,
                                           copy,
                                           protocol,
                                           GetMac(),
                                           to);
        }
    }

    Ptr<CLASS_NAME> m_radio;
};

TypeId
CLASS_NAME::GetTypeId()
{
    static TypeId tid = TypeId("ns3::CLASS_NAME")
                            .SetParent<V2vRadio>()
                            .SetGroupName("MODULE_NAME")
                            .AddConstructor<CLASS_NAME>()
                            .AddAttribute("Sensitivity",
                                          "The weakest signal that is decoded, in dBm.",
                                          DoubleValue(-90),
                                          MakeDoubleAccessor(&CLASS_NAME::m_sensitivityDbm),
                                          MakeDoubleChecker<double>())
                            .AddAttribute("FrameDuration",
                                          "From the start of any frame to its decoding.",
                                          TimeValue(MilliSeconds(1)),
                                          MakeTimeAccessor(&CLASS_NAME::m_frameDuration),
                                          MakeTimeChecker(MicroSeconds(1)));
    return tid;
}

CLASS_NAME::CLASS_NAME()
    : m_carrier(CreateObject<Carrier>())
{
}

CLASS_NAME::~CLASS_NAME() = default;

Ptr<RadioChannel>
CLASS_NAME::GetChannel() const
{
    return m_carrier;
}

void
CLASS_NAME::SetTxPowerDbm(double txPowerDbm)
{
    m_txPowerDbm = txPowerDbm;
}

Ptr<RadioNetDevice>
CLASS_NAME::Install(Ptr<Node> node)
{
    const auto device = CreateObject<Device>(this);
    device->SetAddress(Mac48Address::Allocate());
    node->AddDevice(device);
    m_carrier->devices.push_back(PeekPointer(device));
    return device;
}

double
CLASS_NAME::GetSensitivityDbm() const
{
    return m_sensitivityDbm;
}

Time
CLASS_NAME::GetFrameDuration() const
{
    return m_frameDuration;
}

} // namespace ns3
