#ifndef RADIO_CHANNEL_H
#define RADIO_CHANNEL_H

#include "disc-index.h"
#include "radio-frame.h"
#include "radio-net-device.h"

#include "ns3/channel.h"
#include "ns3/propagation-loss-model.h"

namespace ns3
{

/// A carrier of any radio. What it passes to Record becomes the packet table and the capture.
class RadioChannel : public Channel
{
  public:
    using RecordCallback = void (*)(const radio::FrameRecord& frame);

    static TypeId GetTypeId();

    virtual void SetPropagationLossModel(Ptr<PropagationLossModel> loss);
    const Ptr<PropagationLossModel>& GetPropagationLossModel() const;

    /**
     * Promises that the loss model gives no signal between a radio and any other whose reach does
     * not overlap its own. A channel may then not ask it, so that its work grows with the
     * neighbours and not with the city. Until this is called, a radio reaches everywhere.
     */
    virtual void SetReach(const RadioNetDevice& radio, const radio::Disc& reach);

    /**
     * A new loss model discards both.
     * @param loss the same without its fast fading, or null if it has none
     * @param getRevision of the geometry. While it stays, so does a link's local mean
     */
    virtual void SetLocalMeanLossModel(Ptr<PropagationLossModel> loss,
                                       std::function<uint64_t()> getRevision)
    {
    }

    /// From now on its radios measure their load, which takes every link of every frame.
    void MeasureLoad();

    bool MeasuresLoad() const
    {
        return m_measuresLoad;
    }

  protected:
    void DoDispose() override;

    /// Call once the frame is decided, and before any receiver hands it up.
    void Record(const radio::FrameRecord& frame) const
    {
        m_recordTrace(frame);
    }

    Ptr<PropagationLossModel> m_loss;

  private:
    bool m_measuresLoad{false};
    TracedCallback<const radio::FrameRecord&> m_recordTrace;
};

} // namespace ns3

#endif
