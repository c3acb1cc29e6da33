"""Downloads a box of OpenStreetMap from an Overpass server, once."""

import http.client
import urllib.error
import urllib.parse
import urllib.request
import xml.etree.ElementTree as ET
from pathlib import Path
from time import sleep
from typing import cast

import tenacity

from cosim.base import installed
from cosim.base.cache import cached
from cosim.base.errors import RunError
from cosim.base.progress import Progress
from cosim.maps.frame import BoundingBox
from cosim.maps.osm.file import says_incomplete
from cosim.maps.osm.obstacles import MARGIN_M

_ATTEMPTS, _WAIT_S = 4, 5.0
_COOL_DOWN_S = 30.0  # After a 429 the server holds our slot, and early requests can get us banned
_LONGEST_WAIT_S = 600.0
_SERVER_TIMEOUT_S = 120
_BUSY_STATUSES = (429, 502, 503, 504)


class _TryAgainError(Exception):
    def __init__(self, reason: str, wait_s: float = _WAIT_S) -> None:
        super().__init__(reason)
        self.wait_s = wait_s


def download(box: BoundingBox, url: str, progress: Progress) -> Path:
    query = _query(box)

    def build(folder: Path) -> None:
        progress.note(f"Downloading the map from {url}")
        (folder / "map.osm").write_bytes(_fetch_patiently(url, query, progress))

    return cached("downloads", {"query": query, "url": url}, build, is_of_code=False) / "map.osm"


def _query(box: BoundingBox) -> str:
    wide = box.widened(MARGIN_M)
    return (
        f"[out:xml][timeout:{_SERVER_TIMEOUT_S}]"
        f"[bbox:{wide.south},{wide.west},{wide.north},{wide.east}];"
        '(way["highway"];relation["type"="restriction"];way["building"];relation["building"];'
        'way["building:part"];relation["building:part"];'
        'nwr["natural"~"^(tree|tree_row|wood)$"];way["landuse"="forest"];'
        'relation["landuse"="forest"];);(._;>;);out body;'
    )


def _fetch_patiently(url: str, query: str, progress: Progress) -> bytes:
    retrying = tenacity.Retrying(
        sleep=sleep,
        stop=tenacity.stop_after_attempt(_ATTEMPTS),
        wait=tenacity.wait_exception(lambda error: cast(_TryAgainError, error).wait_s),
        retry=tenacity.retry_if_exception_type(_TryAgainError),
        before_sleep=lambda state: progress.note(f"Trying again in {state.upcoming_sleep:.0f} s."),
        reraise=True,
    )
    try:
        return retrying(_fetch, url, query)
    except _TryAgainError as error:
        raise _failure(url, f"{error}, {_ATTEMPTS} times") from error


def _failure(url: str, reason: str) -> RunError:
    return RunError(
        f"map.bbox could not be downloaded from {url}: {reason}. Try later, name another server "
        "with --set map.overpass_url=URL, or give an extract with --set map.osm=FILE."
    )


def _fetch(url: str, query: str) -> bytes:
    agent = f"{installed.DISTRIBUTION}/{installed.versions()[installed.DISTRIBUTION]}"
    form = urllib.parse.urlencode({"data": query}).encode()
    try:
        request = urllib.request.Request(url, form, {"User-Agent": agent})
        with urllib.request.urlopen(request, timeout=_SERVER_TIMEOUT_S + 30) as reply:
            body: bytes = reply.read()
    except urllib.error.HTTPError as error:
        if error.code not in _BUSY_STATUSES:
            raise _failure(url, f"the server answered {error.code} {error.reason}") from error
        asked = error.headers.get("Retry-After", "")
        least_s = _COOL_DOWN_S if error.code == 429 else _WAIT_S
        wait_s = max(float(asked) if asked.isdecimal() else 0, least_s)
        if wait_s > _LONGEST_WAIT_S:
            raise _failure(url, f"it asks us to wait for {wait_s:.0f} s") from error
        raise _TryAgainError(f"the server was busy ({error.code})", wait_s) from error
    except (urllib.error.URLError, http.client.InvalidURL, ValueError) as error:
        raise _failure(url, f"no connection ({getattr(error, 'reason', error)})") from error
    except (http.client.HTTPException, OSError) as error:
        raise _TryAgainError("the reply was cut off") from error
    _require_whole(body)
    return body


def _require_whole(body: bytes) -> None:
    if b"<osm" not in body[:2000] and b"rate_limited" in body:
        raise _TryAgainError("the server was busy (rate limited)", _COOL_DOWN_S)
    try:
        root = ET.fromstring(body)
    except ET.ParseError as error:
        raise _TryAgainError("the reply was cut off or was no XML") from error
    if root.tag != "osm":
        raise _TryAgainError("the reply was no map")
    for remark in filter(says_incomplete, (node.text or "" for node in root.iter("remark"))):
        raise _TryAgainError(f"the server gave up ({remark.strip()})")
