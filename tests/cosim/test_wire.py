import msgspec
import numpy as np
import pytest
import zmq

from cosim import RunError
from cosim.bridge import wire
from cosim.bridge.messages.network import FRAME


def test_arrays_cross_as_raw_frames_with_their_shape_and_fields():
    rows = np.zeros(3, FRAME)
    rows["hops"] = [1, 2, 3]
    grid = np.arange(6.0).reshape(2, 3).T
    frames = wire.encode({"rows": rows, "inner": [grid, np.empty((0, 9))], "id": "vé"})
    message = wire.decode(frames)
    assert frames[1] == rows.tobytes()
    assert (message["rows"]["hops"].tolist(), message["id"]) == ([1, 2, 3], "vé")
    np.testing.assert_array_equal(message["inner"][0], grid)
    assert message["inner"][1].shape == (0, 9)


def test_large_arrays_cross_a_socket_whole_and_read_only():
    grid = np.random.default_rng(0).random((300, 400))
    rows = np.zeros(20_000, FRAME)
    rows["hops"] = np.arange(len(rows)) % 7
    with zmq.Context() as context, context.socket(zmq.PAIR) as a, context.socket(zmq.PAIR) as b:
        a.bind("inproc://wire")
        b.connect("inproc://wire")
        wire.send(a, wire.encode([grid, grid.T, rows]))
        arrived = wire.decode(wire.receive(b))
    for got, sent in zip(arrived, [grid, grid.T, rows], strict=True):
        np.testing.assert_array_equal(got, sent)
        assert not got.flags.writeable


def test_python_objects_and_other_versions_are_refused():
    with pytest.raises(TypeError):
        wire.encode(np.array([object()]))
    with pytest.raises(RunError, match="version 99"):
        wire.decode([msgspec.msgpack.encode((99, None))])


def test_a_message_over_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(wire, "MOST_WIRE_BYTES", 1000)
    with pytest.raises(RunError, match="over the limit of 1,000"):
        wire.encode(np.zeros(200))
