#ifndef CLOUD_SELECTION_H
#define CLOUD_SELECTION_H

#include "granted-selection.h"

#include "ns3/socket.h"

namespace ns3
{

/// Asks the cloud for its resource over Uu, as a terminal in mode 1 asks its cell.
class CloudSelection : public GrantedSelection
{
  public:
    static TypeId GetTypeId();

    std::optional<sidelink::Choice> Select(sidelink::SensingView& view) override;

    bool ReadsRssi() const override
    {
        return false;
    }

  private:
    void DoDispose() override;
    void Ask(sidelink::SensingView& view);
    void Receive(Ptr<Socket> socket);

    Ptr<Socket> m_socket;
    Time m_askAt;
    EventId m_asking;
};

} // namespace ns3

#endif
