#ifndef ROPE_ROWS_H
#define ROPE_ROWS_H

#include "ns3/station-address.h"

namespace ns3::rope
{

/// A report as the controller gets it: plain numbers, so that a list of them is one array.
struct ReportRow
{
    int64_t timeNs;
    double xM;
    double yM;
    double antennaHeightM;
    double velocityXMps;
    double velocityYMps;
    int64_t vehicle;
    int64_t baseStation; ///< The one that received it, from 0
};

/// A link that passed its check.
struct LinkReportRow
{
    int64_t deadlineNs;
    double strengthDbm;
    double connectivity;
    station::StationId sender;
    station::StationId receiver; ///< CLOUD for any base station
};

/// One strength of a vehicle's survey.
struct MeasurementRow
{
    int64_t timeNs;
    double strengthDbm;
    int64_t vehicle;
    int64_t neighbour;   ///< -1 for a cell
    int64_t baseStation; ///< From 0; -1 for a neighbour
    int32_t samples;
    int32_t isServing;
};

} // namespace ns3::rope

#endif
