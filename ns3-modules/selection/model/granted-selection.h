#ifndef GRANTED_SELECTION_H
#define GRANTED_SELECTION_H

#include "ns3/pool-net-device.h"

namespace ns3
{

/**
 * Sends data on a resource that it has been told. Without one, or if its next turn is too late or
 * taken, it follows the standard; so do control and repeats.
 */
class GrantedSelection : public ResourceSelection
{
  public:
    static TypeId GetTypeId();

    /// That slot, and every period from it, from the next packet on. A period of 0 ends the grant.
    void SetGrant(radio::Slot slot, uint8_t firstSubchannel, radio::Slot periodSlots);

    std::optional<sidelink::Choice> Select(sidelink::SensingView& view) override;

    bool ReadsRssi() const override
    {
        return true;
    }

  protected:
    bool HasGrant() const
    {
        return m_periodSlots > 0;
    }

  private:
    radio::Slot m_slot{0};
    uint8_t m_firstSubchannel{0};
    radio::Slot m_periodSlots{0};
    uint32_t m_ownUsesLeft{0}; ///< Of what the standard chose
};

} // namespace ns3

#endif
