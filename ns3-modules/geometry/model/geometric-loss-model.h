#ifndef GEOMETRIC_LOSS_MODEL_H
#define GEOMETRIC_LOSS_MODEL_H

#include "city-geometry.h"
#include "reach.h"

#include "ns3/propagation-loss-model.h"

namespace ns3
{

/**
 * A loss that follows from a CityGeometry. It is a function of the seed, the two stations and the
 * time: the same both ways, and whatever was asked before.
 */
class GeometricLossModel : public PropagationLossModel
{
  public:
    static constexpr double NO_SIGNAL_LOSS_DB = 1000;

    struct Link
    {
        geometry::LinkClass linkClass{geometry::LinkClass::LOS};
        double meanLossDb{NO_SIGNAL_LOSS_DB};
        double sigmaDb{0};
        double lossDb{NO_SIGNAL_LOSS_DB}; ///< With the random term, but without fast fading
    };

    static TypeId GetTypeId();

    /// Of any model, with those that are chained on. Only a geometric one tells its mean.
    static Link GetChainedLink(const Ptr<PropagationLossModel>& model,
                               CityGeometry& environment,
                               const Ptr<MobilityModel>& a,
                               const Ptr<MobilityModel>& b);

    virtual void SetEnvironment(Ptr<CityGeometry> environment);
    Ptr<CityGeometry> GetEnvironment() const;

    /// Without the models that are chained on.
    virtual Link GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const = 0;

    /// The link whose mean loss is known from elsewhere, with this model's shadowing if it has any.
    virtual Link GetLinkAround(double meanLossDb, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const;

    /**
     * Around a station of the environment, for links to antennas up to that height. Radios pass
     * over the pairs whose reaches do not overlap. By default it has no end.
     */
    virtual geometry::Reach GetReach(const Ptr<MobilityModel>& station, double highestM) const;

    /// Whether the link is too long for any signal, so that nobody need look at what is in its way.
    virtual bool IsBeyondRange(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const
    {
        return false;
    }

    virtual bool HasFastFading() const;

    /// What a transmission loses just now, beyond the link's loss.
    virtual double GetFastFadingDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const;

  protected:
    void DoDispose() override;

    Ptr<CityGeometry> m_environment{CreateObject<CityGeometry>()};
};

/// A geometric model and its chain without fast fading: what a receiver measures by averaging.
class LocalMeanLossModel : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();

    explicit LocalMeanLossModel(Ptr<GeometricLossModel> model);

  private:
    void DoDispose() override;
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    Ptr<GeometricLossModel> m_model;
};

} // namespace ns3

#endif
