#ifndef MANET_HELPER_H
#define MANET_HELPER_H

#include "ns3/ipv4-routing-helper.h"

#include <memory>

namespace ns3
{

/// Makes the protocol of another helper, inside a ManetRouting. Give it to
/// StationHelper::SetRouting.
class ManetHelper : public Ipv4RoutingHelper
{
  public:
    explicit ManetHelper(const Ipv4RoutingHelper& protocol);

    ManetHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /// Does the same for a protocol that was put on the node by hand, if there is one.
    static void Adopt(Ptr<Node> node);

    /// See ManetRouting. It does nothing on a node without one.
    static void GiveUpWaiting(Ptr<Node> node);

  private:
    std::shared_ptr<const Ipv4RoutingHelper> m_protocol;
};

} // namespace ns3

#endif
