#include "rope-messages.h"

namespace ns3::rope
{

Stamp*
FindStamp(Message& message)
{
    return std::visit(
        [](auto& body) -> Stamp* {
            if constexpr (requires { body.stamp; })
            {
                return &body.stamp;
            }
            return nullptr;
        },
        message);
}

} // namespace ns3::rope
