-- A beacon's payload.

local beacon = Proto("cosim_beacon", "rope-cosim beacon")
local bf = {
  time = ProtoField.double("cosim_beacon.generated_s", "Generated (s)"),
  x = ProtoField.double("cosim_beacon.x_m", "x (m)"),
  y = ProtoField.double("cosim_beacon.y_m", "y (m)"),
  vx = ProtoField.double("cosim_beacon.velocity_x_mps", "Velocity along x (m/s)"),
  vy = ProtoField.double("cosim_beacon.velocity_y_mps", "Velocity along y (m/s)"),
}
beacon.fields = bf

function beacon.dissector(payload, packet, root)
  packet.cols.protocol = "Beacon"
  local tree = root:add(beacon, payload())
  if payload:len() < 20 then return end
  tree:add(bf.time, payload(0, 8), payload(0, 8):uint64():tonumber() / 1e9)
  for _, part in ipairs { { bf.x, 8, 4 }, { bf.y, 12, 4 }, { bf.vx, 16, 2 }, { bf.vy, 18, 2 } } do
    local bytes = payload(part[2], part[3])
    tree:add(part[1], bytes, bytes:int() / 100)
  end
end

DissectorTable.get("udp.port"):add(50403, beacon)
