-- Wireshark dissector for rope-cosim captures (format 1):
--
--   wireshark -X lua_script:rope.lua packets.pcapng
--
-- Wireshark ignores Lua scripts when it runs as root.

local PPI_OWN_FIELD = 52000
local DRIVER_PORT = 50402

local function names(list)
  local numbered = {}
  for place, name in ipairs(list) do numbered[place - 1] = name end
  return numbered
end

local KINDS = { --[[ The run's kinds ]] }
local LINKS = names { "uplink", "downlink", "sidelink" }
local OUTCOMES = names { "delivered", "segment_delivered", "collision", "weak_signal",
  "half_duplex", "out_of_range", "receiver_gone", "counted" }
local RELAY_TYPES = names { "data", "control", "solicitation", "offer", "link_setup", "routing",
  "not_ip" }

-- rope-vehicles.lua, beside this file, has SUMO's id of each vehicle number.
local here = debug.getinfo(1, "S").source:match("^@(.*[/\\])") or ""
local has_vehicles, vehicles = pcall(dofile, here .. "rope-vehicles.lua")

local function station_name(id)
  if id == 0 then return "nobody" end
  if id == 0xFFFFFE then return "cloud" end
  if id == 0xFFFFFF then return "everyone" end
  if id >= 0xFF0000 then return "bs" .. (id - 0xFF0000) end
  if id >= 0xFE0000 then return "rsu" .. (id - 0xFE0000) end
  return has_vehicles and vehicles[id] or ("#" .. id)
end

local function add_station(tree, field, range)
  local name = station_name(range:uint())
  tree:add(field, range, name)
  return name
end

-- The radio's record of the frame, and the relay header ---------------------------------------

local radio = Proto("cosim", "rope-cosim radio frame")
local rf = {
  frame = ProtoField.uint64("cosim.frame", "Frame in packets.parquet"),
  packet_id = ProtoField.uint64("cosim.packet_id", "Packet"),
  kind = ProtoField.uint8("cosim.kind", "Kind", base.DEC, KINDS),
  link = ProtoField.uint8("cosim.link", "Link", base.DEC, LINKS),
  outcome = ProtoField.uint8("cosim.outcome", "Outcome", base.DEC, OUTCOMES),
  hop = ProtoField.uint8("cosim.hop", "Hop"),
  attempt = ProtoField.uint8("cosim.attempt", "Attempt"),
  mcs = ProtoField.uint8("cosim.mcs", "MCS"),
  size = ProtoField.uint16("cosim.size_bytes", "Bytes of the packet in this frame"),
  decoded_by = ProtoField.uint16("cosim.decoded_by", "Receivers that decoded it"),
  rss = ProtoField.float("cosim.rss_dbm", "Power (dBm)"),
  sinr = ProtoField.float("cosim.sinr_db", "SINR (dB)"),
  tx = ProtoField.string("cosim.tx", "Sender"),
  rx = ProtoField.string("cosim.rx", "Receiver"),
}
radio.fields = rf

local relay = Proto("cosim_relay", "Relay header")
local lf = {
  type = ProtoField.uint8("cosim_relay.type", "Type", base.DEC, RELAY_TYPES),
  hops = ProtoField.uint8("cosim_relay.hops", "Hops"),
  station = ProtoField.string("cosim_relay.station", "Station"),
}
relay.fields = lf

local function dissect_relay(header, root)
  local tree = root:add(relay, header)
  local count, route = header:range(1, 1):uint(), {}
  tree:add(lf.type, header:range(0, 1))
  tree:add(lf.hops, header:range(1, 1), count - 1)
  for place = 1, count do
    route[place] = add_station(tree, lf.station, header:range(3 * place - 1, 3))
  end
  tree:append_text(": " .. table.concat(route, " > "))
end

function radio.dissector(frame, packet, root)
  if frame:len() < 43 or frame(8, 2):le_uint() ~= PPI_OWN_FIELD or frame(12, 1):uint() ~= 1 then
    return
  end
  local ethernet = frame(2, 2):le_uint()
  local tree = root:add(radio, frame(12, 31))
  tree:add(rf.frame, frame(13, 6), frame(13, 6):le_uint64())
  tree:add(rf.packet_id, frame(19, 6), frame(19, 6):le_uint64())
  tree:add(rf.kind, frame(25, 1))
  tree:add(rf.link, frame(26, 1))
  local tx = add_station(tree, rf.tx, frame(ethernet + 9, 3))
  local rx = add_station(tree, rf.rx, frame(ethernet + 3, 3))
  tree:add(rf.hop, frame(28, 1))
  tree:add(rf.attempt, frame(29, 1))
  tree:add(rf.mcs, frame(30, 1))
  tree:add_le(rf.size, frame(31, 2))
  tree:add_le(rf.decoded_by, frame(33, 2))

  local fate = "decoded by " .. frame(33, 2):le_uint()
  if frame(ethernet + 3, 3):uint() ~= 0xFFFFFF then
    fate = OUTCOMES[frame(27, 1):uint()]
    tree:add(rf.outcome, frame(27, 1))
    tree:add_le(rf.rss, frame(35, 4))
    tree:add_le(rf.sinr, frame(39, 4))
  end
  dissect_relay(frame(43, 2 + 3 * frame(44, 1):uint()), root)
  packet.cols.info = string.format("%s %s > %s, %s", KINDS[frame(25, 1):uint()], tx, rx, fate)
end

register_postdissector(radio)

-- Orders for a driver, and the kinds that plug-ins declare with their fields -------------------

local order = Proto("cosim_order", "Traffic order")
local of = {
  speed = ProtoField.double("cosim_order.speed_mps", "Speed (m/s)"),
  edges = ProtoField.string("cosim_order.edges", "Edges"),
}
order.fields = of

function order.dissector(payload, packet, root)
  packet.cols.protocol = "Order"
  local tree = root:add(order, payload())
  if payload:len() > 2 then
    tree:add(of.edges, payload(2), payload(2):string(ENC_UTF_8))
  elseif payload:len() == 2 and payload():uint() ~= 0xFFFF then
    tree:add(of.speed, payload(), payload():uint() / 100)
  end
end

DissectorTable.get("udp.port"):add(DRIVER_PORT, order)

local function dissect_fields(name, port, listed)
  local proto, fields, sizes = Proto("cosim_" .. name, name), {}, {}
  for place, field in ipairs(listed) do
    local make = ProtoField[({ float32 = "float", float64 = "double" })[field[2]] or field[2]]
    fields[place] = make("cosim_" .. name .. "." .. field[1], field[1])
    sizes[place] = math.floor(tonumber(field[2]:match("%d+")) / 8)
  end
  proto.fields = fields
  function proto.dissector(payload, packet, root)
    packet.cols.protocol = name
    local tree, offset = root:add(proto, payload()), 0
    for place, size in ipairs(sizes) do
      if offset + size > payload:len() then return end
      tree:add(fields[place], payload(offset, size))
      offset = offset + size
    end
  end
  DissectorTable.get("udp.port"):add(port, proto)
end
