#ifndef UU_RADIO_H
#define UU_RADIO_H

#include "radio-channel.h"

namespace ns3
{

/// What the layers above ask of a vehicle's Uu radio, which is a RadioNetDevice too.
class UuTerminal
{
  public:
    virtual ~UuTerminal() = default;

    /// Null when there is no coverage.
    virtual RadioNetDevice* GetServingCell() const = 0;

    /// The serving cell's strength at the latest measurement; minus infinity without one.
    virtual double GetCellStrengthDbm() const = 0;

    /// The same through the filter by which cells are chosen.
    virtual double GetFilteredCellStrengthDbm() const = 0;

    /// That of each of the carrier's cells, as in a measurement report (TS 38.331 5.5.5).
    virtual std::vector<double> ListFilteredStrengthsDbm() const = 0;

    /// Takes the best cell now, with no interruption, as one that arrives already connected.
    virtual void AttachAtOnce() = 0;
};

/// A technology for the links to base stations. A scenario's network.uu_radio chooses one.
class UuRadio : public Object
{
  public:
    static TypeId GetTypeId();

    /// The one carrier. It is given its loss model before any radio is installed.
    virtual Ptr<RadioChannel> GetChannel() const = 0;

    /// For the radios that are installed from now on.
    virtual void SetTxPowersDbm(double terminalDbm, double baseStationDbm) = 0;

    /// The radio must be a UuTerminal too.
    virtual Ptr<RadioNetDevice> InstallTerminal(Ptr<Node> node) = 0;
    virtual Ptr<RadioNetDevice> InstallBaseStation(Ptr<Node> node) = 0;

    /// The terminal with this address if it is on, or null.
    virtual const UuTerminal* FindTerminal(Mac48Address address) const = 0;

    /// For how long a cell's uplink would have been full with all that it has granted so far.
    virtual Time GetUplinkBusyTime(Ptr<RadioNetDevice> cell) const = 0;

    /// The share of a cell's uplink in use over the last seconds, which it might broadcast.
    virtual double GetUplinkLoad(RadioNetDevice& cell) const = 0;

    /// The weakest cell to which a terminal attaches, for the caution on a loss model's range.
    virtual double GetSensitivityDbm() const = 0;

    /// From the start of a frame to its decoding, for the latency of a hop.
    virtual Time GetFrameDuration() const = 0;
};

} // namespace ns3

#endif
