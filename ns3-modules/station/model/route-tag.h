#ifndef ROUTE_TAG_H
#define ROUTE_TAG_H

#include "station-address.h"

#include "ns3/tag.h"

namespace ns3
{

/**
 * A route from a vehicle to the cloud, whichever way the packet goes. On a packet that is sent it
 * overrules the station's choice. Control from the cloud arrives with the one that it took.
 */
class RouteTag : public Tag
{
  public:
    RouteTag() = default;
    explicit RouteTag(station::Route route);

    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& stream) const override;

    station::Route route;
};

} // namespace ns3

#endif
