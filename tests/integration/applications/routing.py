"""The ends of a route, and a hook that installs OLSR by hand."""


class Asker:
    def __init__(self, to, after_s=0):
        self.to, self.after_s = to, after_s

    def start(self, station):
        station.listen(9000, lambda message: station.record("answers", sender=message.sender))
        for second in range(self.after_s + 1, self.after_s + 4):
            station.call_at(
                station.now_ns + second * 10**9, lambda: station.send(b"?", self.to, 9000)
            )


class Answerer:
    def start(self, station):
        station.listen(9000, lambda message: station.send(b"!", message.sender, 9000))


def setup(world):
    world.include("ns3/olsr-helper.h")

    def install(name, node):
        protocol = world.ns.OlsrHelper().Create(node)
        node.GetObject[world.ns.Ipv4]().SetRoutingProtocol(protocol)

    world.on_vehicle(install)
