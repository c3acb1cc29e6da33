-- The service's packets, which hold nothing.

local service = Proto("cosim_service", "rope-cosim service payload")

function service.dissector(payload, packet, root)
  packet.cols.protocol = "Service"
  root:add(service, payload())
end

DissectorTable.get("udp.port"):add(50401, service)
