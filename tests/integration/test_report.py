"""report.html in a real browser."""

import json
import re
import shutil
import xml.etree.ElementTree as ET
from contextlib import contextmanager
from urllib.parse import urlencode

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright
from support import (
    ODD_ID,
    ROOT,
    copy_with_vehicle_renamed,
    cosim_command,
    cosim_here,
    document,
    table,
)

import cosim
from cosim.analysis.report import page as report_page

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")


@pytest.fixture(scope="module")
def opened():
    """Opens a file. Leaving it fails on any complaint in the console and any other request."""
    expect.set_options(timeout=120_000)  # Only a failure waits so long
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)

        @contextmanager
        def open_page(file, width=1300, moment=""):
            page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
            page.set_default_timeout(120_000)
            problems, requests = [], set()
            page.on(
                "console",
                lambda line: line.type in ("error", "warning") and problems.append(line.text),
            )
            page.on("pageerror", lambda error: problems.append(error))
            page.on("request", lambda request: requests.add(request.url.partition("#")[0]))
            page.goto(f"{file.as_uri()}#{moment}")
            expect(page.locator("figure.drawn").first).to_be_visible()
            expect(page.locator("figure.chart:not(.drawn)")).to_have_count(0)
            yield page
            assert (problems, requests) == ([], {file.as_uri()})
            page.close()

        yield open_page


@pytest.fixture(scope="module")
def platoon(tmp_path_factory):
    out = tmp_path_factory.mktemp("platoon") / "run"
    return cosim.run(ROOT / "examples/platoon/scenario.json", out=out, overrides={"duration_s": 8})


def body_of(page, name):
    return page.locator(".vehicle").filter(has=page.get_by_text(name, exact=True))


def middle_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def click_vehicle(page, name):
    page.locator("#replay-map").scroll_into_view_if_needed()
    page.mouse.click(*middle_of(body_of(page, name)))


def chart_of(page, title):
    return page.locator("figure.chart").filter(has=page.get_by_text(title, exact=True)).first


def download(page, title, form):
    with page.expect_download() as saved:
        chart_of(page, title).get_by_role("button", name=form).click()
    return saved.value.path()


def values_of(page, title):
    return pd.read_csv(download(page, title, "CSV"), encoding="utf-8-sig")


def relayed_at_305(run):
    paths = table(run, "paths").merge(table(run, "vehicles")).query("time_s == 305")
    return paths.query("chosen_by == 'path1' and hops >= 3 and 100 < y_m < 600").iloc[0]


@pytest.mark.parametrize("width", [1300, 390])
def test_the_replay_plays_slides_and_explains_a_vehicle(run, opened, width):
    relayed = relayed_at_305(run)
    with opened(run / "report.html", width) as page:
        qualified = document(run, "summary")["paths"]["qualified_ratio"]
        expect(page.locator("#headlines")).to_contain_text(f"{qualified:.1%}")
        expect(page.locator("#clock")).to_have_text("301 s")
        page.click("#play")
        expect(page.locator("#clock")).not_to_have_text("301 s")
        # In one step, since it may reach its end at any moment.
        page.locator("#play").evaluate("button => button.textContent == 'Pause' && button.click()")
        page.fill("#time", "4")
        expect(page.locator("#clock")).to_have_text("305 s")
        expect(page.locator(".vehicle")).to_have_count(
            (table(run, "vehicles").time_s == 305).sum().item()
        )
        click_vehicle(page, relayed.vehicle)
        expect(page.locator("#vehicle")).to_contain_text(" → ".join(relayed.path))
        expect(page.locator(".candidate.qualified li")).to_have_count(int(relayed.hops))
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        expect(page.locator(".credit")).to_have_count(0)  # The generated map owes none


def test_the_scale_bar_is_true_at_any_zoom_and_the_terms_are_explained(run, opened):
    (west_m, _, _), (east_m, _, _) = document(run, "manifest")["base_stations_m"][:2]
    with opened(run / "report.html") as page:
        for _ in range(3):
            west, east = (page.locator("#replay-map .site").nth(n).bounding_box() for n in (0, 1))
            bar = page.locator("#replay-map .scale")
            shown_m = bar.bounding_box()["width"] * (east_m - west_m) / (east["x"] - west["x"])
            assert float(bar.text_content().removesuffix(" m")) == pytest.approx(shown_m, rel=0.02)
            page.locator("#replay-map").get_by_label("Zoom in").click()
        for meaning in ("Link check messages", "stays in range", "the links that passed"):
            expect(page.locator("#headlines")).to_contain_text(meaning)


@pytest.mark.slow
def test_runs_are_compared_and_an_id_stays_text(run, opened, tmp_path, capsys):
    odd = copy_with_vehicle_renamed(run, tmp_path / "<i>", relayed_at_305(run).vehicle, ODD_ID)
    city = (odd / "map.json").read_text().replace('streetmap":false', 'streetmap":true')
    (odd / "map.json").write_text(city)
    cosim_here(capsys, "report", run, odd, "--out", tmp_path / "both.html")
    with opened(tmp_path / "both.html") as page:
        expect(page.locator("#headlines thead th")).to_have_text(["", run.name, "<i>"])
        expect(page.locator("#answer")).to_contain_text("the same settings")
        page.select_option("#run", index=1)
        page.fill("#time", "4")
        click_vehicle(page, ODD_ID)
        expect(page.locator("#vehicle h3").first).to_have_text(f"{ODD_ID} at 305 s")
        expect(page.locator("#vehicle h3 b")).to_have_count(0)
        expect(chart_of(page, f"Strength of {ODD_ID}")).to_have_class(re.compile("drawn"))
        expect(page.locator("#replay .credit")).to_contain_text("OpenStreetMap")


@pytest.mark.slow
def test_a_long_replay_is_thinned_and_says_so(run, opened, tmp_path, monkeypatch):
    monkeypatch.setattr(report_page, "_MOST_REPLAY_ROWS", len(table(run, "vehicles")) // 4)
    file = report_page.write_report([cosim.load(run)], tmp_path / "thin.html")
    with opened(file) as page:
        expect(page.locator("#thinned")).to_be_visible()
        assert int(page.get_attribute("#time", "max")) < 3


def test_a_file_that_is_no_report_is_kept(run, tmp_path, capsys):
    (tmp_path / "paper.html").write_text("mine")
    with pytest.raises(cosim.InputError, match="is no report"):
        cosim_here(capsys, "report", run, "--out", tmp_path / "paper.html")
    assert (tmp_path / "paper.html").read_text() == "mine"


def test_it_opens_with_the_answer_and_shows_no_raw_id(run, opened):
    summary = document(run, "summary")
    with opened(run / "report.html") as page:
        told = page.locator("#answer").inner_text()
        for words in ("10 s with", "NR sidelink at 5.9 GHz", "4 base stations", "one seed"):
            assert words in told
        assert f"{summary['service']['on_time_ratio']:.1%} arrived" in " ".join(told.split())
        lost = values_of(page, "Packets lost for good")
        shown = page.locator("body").inner_text() + " ".join(lost.cause)
        assert not re.findall(r"\w+_\w+", shown)
        dropped = summary["service"]["dropped"] / summary["service"]["sent"]
        assert lost.iloc[:, -1].sum() == pytest.approx(100 * dropped, rel=1e-4)


def test_the_panel_gives_the_scorer_s_reasons(run, opened):
    paths, candidates = table(run, "paths"), table(run, "candidates")
    assert (paths.fault.isna() == paths.qualified).all()
    weak = paths.query("fault == 'weak'").iloc[0]
    leaving = paths.query("fault == 'out_of_range'").iloc[0]
    assert weak.link_dbm[list(weak.path).index(weak.fault_link[0])] == weak.strength_dbm <= -80
    assert leaving.strength_dbm > -80 and leaving.connectivity <= 0.999
    checked = candidates.dropna(subset="sound")
    assert (checked.link_faults.map(any) != checked.sound).all()
    failed = checked[checked.link_faults.map(lambda f: "weak" in f)].query("verdict == 'failed'")
    failed = failed.merge(paths[["time_s", "vehicle"]]).iloc[0]
    true_dbm = failed.true_dbm[list(failed.link_faults).index("weak")]
    for row, words in (
        (weak, f"{' → '.join(weak.fault_link)} is too weak: −{-weak.strength_dbm:.1f} dBm"),
        (leaving, f"{' → '.join(leaving.fault_link)} is strong enough, but its ends are out of"),
        (failed, f"too weak: −{-true_dbm:.1f} dBm"),
    ):
        moment = urlencode({"t": row.time_s, "vehicle": row.vehicle})
        with opened(run / "report.html", moment=moment) as page:
            expect(page.locator("#vehicle")).to_contain_text(words)


@pytest.mark.slow
def test_a_chart_is_read_by_pointer_and_table_and_saved_in_three_forms(opened, tmp_path):
    folder = cosim.run("highway", out=tmp_path / "run", overrides={"duration_s": 2})
    counts, title = table(folder, "reception"), "Reception of beacons"
    with opened(folder / "report.html") as page:
        shown = values_of(page, title)
        bin_m = shown["distance (m)"].diff()[1]
        sums = counts.groupby((counts.distance_m - 1) // bin_m)[["received", "expected"]].sum()
        expected = (100 * sums.received / sums.expected)[: len(shown)]
        assert list(shown["PRR (%)"]) == pytest.approx(list(expected), rel=1e-5)
        far = counts.query("290 < distance_m <= 310").sum(numeric_only=True)
        expect(page.locator(".tiles")).to_contain_text(f"{far.received / far.expected:.1%} at 300")

        page.mouse.move(*middle_of(chart_of(page, title).locator("canvas")))
        expect(page.locator("#vg-tooltip-element")).to_contain_text("PRR (%)")
        at_m, prr = map(float, page.locator("#vg-tooltip-element .value").all_inner_texts())
        assert prr == pytest.approx(shown.set_index("distance (m)")["PRR (%)"][at_m], abs=1e-3)
        chart_of(page, title).get_by_role("button", name="Table").click()
        expect(chart_of(page, title).locator("tbody tr")).to_have_count(len(shown))
        assert {"PRR (%)", "90 %"} <= set(
            ET.parse(download(page, title, "SVG")).getroot().itertext()
        )
        png = download(page, title, "PNG").read_bytes()
        assert png.startswith(b"\x89PNG") and int.from_bytes(png[16:20], "big") > 1400


@pytest.mark.slow
def test_what_was_recorded_is_drawn_by_station(platoon, opened, tmp_path):
    odd = copy_with_vehicle_renamed(platoon, tmp_path / "odd", "car3", "=car3<b>")
    gaps = table(odd, "platoon").query("station == '=car3<b>'")
    with opened(report_page.write_report([cosim.load(odd)])) as page:
        assert values_of(page, "platoon: gap_m").series.nunique() == 7  # The leader has none
        page.select_option("#station", "=car3<b>")
        shown = values_of(page, "platoon: gap_m")
        assert set(shown.series) == {"'=car3<b>"}
        assert list(shown.gap_m) == pytest.approx(list(gaps.gap_m), rel=1e-5)
        assert list(shown["time (s)"]) == pytest.approx(list(gaps.time_s), abs=1e-3)


@pytest.mark.slow
def test_a_long_record_is_averaged_and_says_so(platoon, opened, tmp_path, monkeypatch):
    monkeypatch.setattr(report_page, "_MOST_RECORDED_VALUES", 3 * 8 * 4)
    rows = table(platoon, "platoon").query("station == 'car1'")
    with opened(report_page.write_report([cosim.load(platoon)], tmp_path / "a.html")) as page:
        expect(chart_of(page, "platoon: gap_m")).to_contain_text("a mean over 2 s")
        shown = values_of(page, "platoon: gap_m").query("series == 'car1'").gap_m
        assert list(shown) == pytest.approx(
            list(rows.groupby(rows.time_s // 2).gap_m.mean()), rel=1e-5
        )


@pytest.mark.slow
def test_the_view_follows_a_car_and_its_address_gives_the_moment_again(platoon, opened):
    def offset_px(page, name):
        (x, y), (left, top) = (
            middle_of(page.locator(c) if c[0] == "#" else body_of(page, c))
            for c in (name, "#replay-map")
        )
        return abs(x - left) + abs(y - top)

    with opened(platoon / "report.html") as page:
        for _ in range(3):
            page.get_by_label("Zoom in").click()
        assert offset_px(page, "car0") < 2  # The nearest to the road's middle
        click_vehicle(page, "car2")
        page.mouse.move(*middle_of(page.locator("#replay-map")))
        page.mouse.wheel(0, -100)
        expect(page).to_have_url(re.compile(r"_283\.9"))  # 1.06 × 3000 m / 8 / 1.4
        page.fill("#time", "6")
        expect(page).to_have_url(re.compile("t=8&vehicle=car2"))
        assert offset_px(page, "car2") < 2
        moment, view = page.url.partition("#")[2], page.get_attribute("#replay-map svg", "viewBox")
    with opened(platoon / "report.html", moment=moment) as page:
        expect(page.locator("#vehicle h3")).to_have_text("car2 at 8 s")
        again = page.get_attribute("#replay-map svg", "viewBox")
        assert [*map(float, again.split())] == pytest.approx([*map(float, view.split())], abs=0.1)
    with opened(platoon / "report.html", moment="t=x&run=7&vehicle=<b>&view=9e9_9e9_50") as page:
        expect(page).to_have_url(re.compile(r"t=2&view=3010\.0_10\.0_50\.0$"))


@pytest.mark.slow
def test_a_comparison_names_runs_by_what_differs_and_gives_rates(run, opened, tmp_path):
    keys = {"controller.method": "reactive", "duration_s": 3, "trace.report": False}
    other = cosim.run(run / "scenario.json", out=tmp_path / "other", overrides=keys)
    first, second = (document(folder, "summary")["service"] for folder in (run, other))
    file = report_page.write_report([cosim.load(run), cosim.load(other)], tmp_path / "both.html")
    with opened(file, moment="t=302&view=300_300_200") as page:
        expect(page.locator("#headlines thead th")).to_have_text(
            ["", "rope, 10 s", "reactive, 3 s"]
        )
        assert not re.search(
            "traffic or|their (traffic|channel)", page.locator("#doubts").inner_text()
        )
        sent, on_time = (
            page.locator("#headlines tr", has_text=t) for t in ("packets sent", "On time (100 ms)")
        )
        expect(sent).to_contain_text(f"{first['sent'] / 10:,.1f} a second{second['sent'] / 3:,.1f}")
        gain = 100 * (second["on_time_ratio"] - first["on_time_ratio"])
        expect(on_time.locator(".better" if gain > 0 else ".worse")).to_contain_text(
            f"{gain:+.1f} points"
        )
        view = page.get_attribute("#replay-map svg", "viewBox")
        page.select_option("#run", index=1)
        expect(page.locator("#clock")).to_have_text("302 s")
        assert page.get_attribute("#replay-map svg", "viewBox") == view


@pytest.mark.slow
def test_a_sweep_has_a_page_with_its_intervals(opened, tmp_path):
    keys = {"warmup_s": 2, "duration_s": 1, "map.highway.length_m": 600}
    plan = {"scenario": "highway", "description": ODD_ID, "set": keys, "seeds": [1, 2]}
    plan |= {"grid": {"beacons.hz": [10, 20]}, "compare": "beacons.hz"}
    (tmp_path / "s.json").write_text(json.dumps(plan))
    done = cosim_command("sweep", "s.json", "--workers", "0", "--out", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    rows = table(tmp_path / "out", "table").query("metric == 'beacons.cbr'")
    spans = 100 * rows[["mean", "ci95_low", "ci95_high"]]
    gap = spans[rows.minus.eq("10").fillna(False)].iloc[0]
    (tmp_path / "out/report.html").unlink()
    assert cosim_command("report", "out", cwd=tmp_path).returncode == 0
    with opened(tmp_path / "out/report.html") as page:
        expect(page.locator("#answer")).to_contain_text(ODD_ID)
        shown = values_of(page, "Beacons: CBR").iloc[:, 1:].to_numpy()
        assert shown == pytest.approx(spans[rows.minus.isna()].to_numpy(), rel=1e-5)
        told = "{:+.1f} points ({:+.1f} to {:+.1f})".format(*gap)
        expect(page.locator(".metric", has_text="Beacons: CBR")).to_contain_text(told)
        page.locator("summary", has_text="Beacons sent").click()
        sent = values_of(page, "Beacons sent").iloc[:, 1]
        assert list(sent) == pytest.approx([60 * 10, 60 * 20], rel=0.02)
