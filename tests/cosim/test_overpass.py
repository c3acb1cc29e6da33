"""Downloads, from a server that the test runs on the loopback address."""

import threading
import urllib.parse
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from cosim import RunError
from cosim.base.progress import Progress
from cosim.maps.city import prepare_city
from cosim.maps.midtown import write_midtown
from cosim.maps.osm import overpass
from cosim.scenario.map_keys import Grid, Map


@pytest.fixture
def server(tmp_path, empty_cache, monkeypatch):
    box = write_midtown(Grid(width_m=400, height_m=200), tmp_path / "town.osm")
    whole = (tmp_path / "town.osm").read_bytes()
    remark = whole.replace(b"</osm>", b"<remark>runtime error: Query timed out</remark></osm>")
    replies = {
        "whole": (200, {"Content-Length": len(whole)}, whole),
        "busy": (429, {"Retry-After": 7}, b"slow down"),
        "very busy": (429, {"Retry-After": 90}, b""),
        "closed": (429, {"Retry-After": 86400}, b""),
        "overloaded": (504, {}, b""),
        "cut off": (200, {"Content-Length": len(whole)}, whole[:5000]),
        "cut off unannounced": (200, {}, whole[:5000]),
        "gave up": (200, {}, remark),
        "portal": (200, {}, b"<html>Sign in</html>"),
        "forbidden": (403, {}, b""),
    }

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            form = self.rfile.read(int(self.headers["Content-Length"])).decode()
            httpd.queries.append(urllib.parse.parse_qs(form)["data"][0])
            status, headers, body = replies[httpd.script.pop(0)]
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.script, httpd.queries, httpd.waits_s = [], [], []
        keys = Map(bbox=list(box), overpass_url=f"http://127.0.0.1:{httpd.server_port}/")
        httpd.fetch = lambda: prepare_city(keys, Progress(shown=False))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(overpass, "sleep", httpd.waits_s.append)
        threading.Thread(target=httpd.serve_forever, args=(0.01,)).start()
        yield httpd
        httpd.shutdown()


def test_a_map_is_downloaded_once(server):
    server.script = ["whole"]
    city = server.fetch()
    assert city.contents["buildings"] > 20 and "OpenStreetMap" in city.origin
    assert server.fetch().hashes == city.hashes
    (query,) = server.queries
    assert "[bbox:40.7436486,-73.9917" in query  # South first, and 150 m wider


@pytest.mark.parametrize(
    "trouble", ["overloaded", "cut off", "cut off unannounced", "gave up", "portal"]
)
def test_a_busy_server_is_waited_for_and_part_of_a_map_is_never_used(server, trouble):
    server.script = ["busy", trouble, "whole"]
    assert server.fetch().contents["buildings"] > 20
    assert (server.waits_s, server.script) == ([30, 5], [])


@pytest.mark.parametrize("script", [["cut off"] * 4, ["busy"] * 4, ["forbidden"], ["closed"]])
def test_a_failed_download_leaves_no_map_and_names_the_way_out(server, empty_cache, script):
    server.script = list(script)
    with pytest.raises(RunError, match=r"could not be downloaded.*--set map\.osm=FILE"):
        server.fetch()
    assert (server.script, list(empty_cache.rglob("*.osm")), list(empty_cache.glob("maps"))) == (
        [],
        [],
        [],
    )
    server.script = ["whole"]
    assert server.fetch().contents["buildings"] > 20


def test_a_longer_wait_that_the_server_asks_for_is_kept(server):
    server.script = ["very busy", "whole"]
    server.fetch()
    assert server.waits_s == [90]


def test_no_server_is_no_reason_for_another_map(server):
    server.shutdown()
    server.server_close()
    with pytest.raises(RunError, match="no connection"):
        server.fetch()
