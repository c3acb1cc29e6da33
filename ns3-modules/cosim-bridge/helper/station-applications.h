#ifndef STATION_APPLICATIONS_H
#define STATION_APPLICATIONS_H

#include "ns3/node.h"
#include "ns3/nstime.h"
#include "ns3/object-factory.h"

namespace ns3::bridge
{

/**
 * Adds an application in the middle of a run. Its StartTime and StopTime count from the start of
 * the simulation, as they would for one that was there from the start.
 *
 * @param earliest it starts no sooner
 * @param delay it starts this much later than it otherwise would
 */
void AddApplication(Ptr<Node> node,
                    const ObjectFactory& factory,
                    Time earliest,
                    int64_t stream,
                    Time delay = {});

/// As if their StopTime were now.
void StopApplications(Ptr<Node> node);

/// Stops them, and takes them off the node.
void RemoveApplications(Ptr<Node> node);

} // namespace ns3::bridge

#endif
