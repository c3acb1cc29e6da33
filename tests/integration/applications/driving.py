"""Applications for test_driver.py and test_turnover.py."""

import gc

from cosim.network.native import interpreter, ns

STEP_NS = 100_000_000


def follow(script, station, subject):
    for at_s, method, arguments in script:
        action = getattr(subject, method)
        station.call_at(round(at_s * 1e9), lambda call=action, given=arguments: call(**given))


class Scripted:
    """`scripts` has, for a vehicle, the times at which its driver's methods are called."""

    def __init__(self, scripts):
        self.scripts = scripts

    def start(self, station):
        self.station = station
        follow(self.scripts.get(station.name, []), station, station.driver)
        station.call_every(STEP_NS // 2, self.note, first_ns=station.now_ns)

    def note(self):
        station, driver = self.station, self.station.driver
        ahead, place = driver.vehicle_ahead, driver.lane_position
        station.record(
            "track",
            x_m=station.position_m[0],
            speed_mps=station.speed_mps,
            acceleration_mps2=driver.acceleration_mps2,
            **place._asdict(),
            ahead=ahead and ahead.name,
            gap_m=ahead and ahead.gap_m,
            ahead_mps=ahead and ahead.speed_mps,
        )


class Signaller:
    def __init__(self, script):
        self.script = script

    def start(self, station):
        light = station.traffic_light()
        follow(self.script, station, light)

        def note():
            station.record(
                "light",
                id=light.id,
                lanes=light.lanes,
                state=light.state,
                phase=light.phase,
                next_s=light.next_switch_ns / 1e9,
            )

        station.call_every(STEP_NS, note, first_ns=station.now_ns)


class Passer:
    """Notes its node, and how many sockets and earlier stations are still about."""

    def start(self, station):
        gc.collect()
        stations = sum(type(thing) is type(station) for thing in gc.get_objects())
        station.record("nodes", node=station._node.GetId(), alive=stations)
        self.station = station
        station.listen(9000, lambda message: station.record("heard", sender=message.sender))
        station.call_every(STEP_NS, lambda: station.send(b"", to="broadcast", port=9000))

    def stop(self):
        interpreter().include("ns3/udp-l4-protocol.h")
        interpreter().include("ns3/object-map.h")
        sockets = ns.ObjectPtrContainerValue()
        self.station._node.GetObject[ns.UdpL4Protocol]().GetAttribute("SocketList", sockets)
        self.station.record("left", x_m=self.station.position_m[0], sockets=sockets.GetN())
