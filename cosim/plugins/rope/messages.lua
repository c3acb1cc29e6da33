-- ROPE's messages. `names` and `add_station` are those of the dissector that this is added to.

local PORT = 50400
local MESSAGES = names { "report", "check_order", "lcm", "link_report", "path_order" }
local TIMED_CHECK_ORDER, STAMPED_PATH_ORDER, ORDER_ACK, BROADCAST_CHECK_ORDER = 5, 6, 7, 10
MESSAGES[ORDER_ACK], MESSAGES[8], MESSAGES[9] = "order_ack", "broadcast_lcm", "link_survey"
-- An order with a stamp has the type of one without, so that one filter finds both.
local SHOWN_AS = { [TIMED_CHECK_ORDER] = 1, [BROADCAST_CHECK_ORDER] = 1, [STAMPED_PATH_ORDER] = 4 }

local rope = Proto("rope", "ROPE")
local mf = {
  type = ProtoField.uint8("rope.type", "Message", base.DEC, MESSAGES),
  number = ProtoField.uint32("rope.order", "Order"),
  attempt = ProtoField.uint8("rope.attempt", "Attempt"),
  due = ProtoField.double("rope.due_s", "LCMs due (s)"),
  time = ProtoField.double("rope.time_s", "Measured at (s)"),
  deadline = ProtoField.double("rope.deadline_s", "Deadline (s)"),
  switchover = ProtoField.double("rope.switchover_s", "Switchover (s)"),
  x = ProtoField.double("rope.x_m", "x (m)"),
  y = ProtoField.double("rope.y_m", "y (m)"),
  height = ProtoField.double("rope.antenna_height_m", "Antenna height (m)"),
  velocity_x = ProtoField.double("rope.velocity_x_mps", "Velocity x (m/s)"),
  velocity_y = ProtoField.double("rope.velocity_y_mps", "Velocity y (m/s)"),
  path_id = ProtoField.uint16("rope.path_id", "Path"),
  previous = ProtoField.string("rope.previous", "Previous"),
  next = ProtoField.string("rope.next", "Next"),
  from = ProtoField.string("rope.from", "Sender of the LCM"),
  strength = ProtoField.double("rope.strength_dbm", "Strength (dBm)"),
  connectivity = ProtoField.double("rope.connectivity", "Connectivity"),
  station = ProtoField.string("rope.station", "Station"),
  backup = ProtoField.string("rope.backup", "Station of the backup"),
  keep_one_in = ProtoField.uint8("rope.keep_one_in", "Send one periodic packet in"),
  cycles = ProtoField.uint8("rope.cycles", "Cycles that it holds"),
  lcms = ProtoField.uint8("rope.lcms", "LCMs to broadcast"),
  serving = ProtoField.uint16("rope.serving_cell", "Serving cell"),
  cell = ProtoField.uint16("rope.cell", "Cell"),
  neighbour = ProtoField.string("rope.neighbour", "Neighbour"),
  samples = ProtoField.uint8("rope.samples", "Samples"),
}
rope.fields = mf

local CUT_OFF = {}

local function dissect_message(payload, tree)
  local offset = 0
  local function take(count)
    if offset + count > payload:len() then error(CUT_OFF) end
    offset = offset + count
    return payload(offset - count, count)
  end
  local function instant(field)
    local range = take(6)
    tree:add(field, range, range:uint64():tonumber() / 1e6)
  end
  local function fixed(field, count, per_unit)
    local range = take(count)
    tree:add(field, range, range:int() / per_unit)
  end
  local function motion()
    instant(mf.time)
    fixed(mf.x, 4, 100)
    fixed(mf.y, 4, 100)
    fixed(mf.height, 2, 100)
    fixed(mf.velocity_x, 2, 100)
    fixed(mf.velocity_y, 2, 100)
  end

  local first = take(1)
  local code = first:uint()
  local message = MESSAGES[SHOWN_AS[code] or code]
  tree:add(mf.type, first, SHOWN_AS[code] or code)
  if code >= TIMED_CHECK_ORDER and code <= ORDER_ACK then
    tree:add(mf.number, take(4))
    tree:add(mf.attempt, take(1))
  end
  if code == TIMED_CHECK_ORDER then instant(mf.due) end
  if code == BROADCAST_CHECK_ORDER then
    tree:add(mf.lcms, take(1))
    tree:add(mf.cycles, take(1))
  elseif message == "report" then
    motion()
  elseif message == "check_order" then
    instant(mf.deadline)
    instant(mf.switchover)
    for _ = 1, take(2):uint() do
      local duty = tree:add(mf.path_id, take(2))
      add_station(duty, mf.previous, take(3))
      add_station(duty, mf.next, take(3))
    end
  elseif message == "lcm" then
    instant(mf.deadline)
    instant(mf.switchover)
    motion()
    for _ = 1, take(2):uint() do tree:add(mf.path_id, take(2)) end
  elseif message == "link_report" then
    instant(mf.deadline)
    add_station(tree, mf.from, take(3))
    fixed(mf.strength, 2, 100)
    fixed(mf.connectivity, 2, 10000)
  elseif message == "path_order" then
    instant(mf.switchover)
    for _ = 1, take(1):uint() do add_station(tree, mf.station, take(3)) end
    if offset < payload:len() then
      for _ = 1, take(1):uint() do add_station(tree, mf.backup, take(3)) end
    end
    if offset < payload:len() then tree:add(mf.keep_one_in, take(1)) end
    if offset < payload:len() then tree:add(mf.cycles, take(1)) end
  elseif message == "link_survey" then
    motion()
    tree:add(mf.serving, take(2))
    for _ = 1, take(1):uint() do
      tree:add(mf.cell, take(2))
      fixed(mf.strength, 1, 1)
    end
    for _ = 1, take(1):uint() do
      add_station(tree, mf.neighbour, take(3))
      fixed(mf.strength, 1, 1)
      tree:add(mf.samples, take(1))
    end
  end
end

function rope.dissector(payload, packet, root)
  packet.cols.protocol = "ROPE"
  local tree = root:add(rope, payload())
  local whole, problem = pcall(dissect_message, payload, tree)
  if problem == CUT_OFF then
    tree:append_text(" [cut off by the capture's length limit]")
  elseif not whole then
    error(problem)
  end
end

DissectorTable.get("udp.port"):add(PORT, rope)
