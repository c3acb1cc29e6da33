#ifndef FEEDBACK_H
#define FEEDBACK_H

#include "grant-book.h"

#include <functional>

namespace ns3
{
class SidelinkNetDevice;

namespace sidelink
{

/// The answer that one unicast block is due on the feedback channel (PSFCH).
struct Feedback
{
    SidelinkNetDevice* asker;
    Mac48Address askerAddress;   ///< The radio may serve another vehicle by then
    SidelinkNetDevice* answerer; ///< Null if nobody decoded the control message
    bool isAck;
    Grant used;
};

/**
 * Which answers of one occasion are sent and heard. A terminal that has both to send and to hear
 * some does only what has the highest priority (TS 38.213 16.2.4.2).
 * @param sendsOnTie is asked once for each terminal whose two best priorities are the same
 */
std::vector<bool> FindHeard(const std::vector<Feedback>& occasion,
                            const std::function<bool(SidelinkNetDevice&)>& sendsOnTie);

} // namespace sidelink
} // namespace ns3

#endif
