"""report.html in a real browser."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright
from support import ODD_ID, copy_with_vehicle_renamed, cosim_here, document, table

import cosim
from cosim.analysis.report import page as report_page

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")


@pytest.fixture(scope="module")
def opened():
    """Opens a file. Leaving it fails on any error in the console and any other request."""
    expect.set_options(timeout=120_000)  # Only a failure waits so long
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)

        @contextmanager
        def open_page(file, width=1300):
            page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
            page.set_default_timeout(120_000)
            problems, requests = [], []
            page.on("console", lambda line: line.type == "error" and problems.append(line.text))
            page.on("pageerror", lambda error: problems.append(error))
            page.on("request", lambda request: requests.append(request.url))
            page.goto(file.as_uri())
            yield page
            assert (problems, requests) == ([], [file.as_uri()])
            page.close()

        yield open_page


def click_vehicle(page, name):
    body = page.locator(".vehicle").filter(has=page.get_by_text(name, exact=True))
    page.locator("#replay-map").scroll_into_view_if_needed()
    box = body.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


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
        for meaning in ("Link check messages", "stays in range", "Joined from the sound parts"):
            expect(page.locator("#headlines")).to_contain_text(meaning)


def test_runs_are_compared_and_an_id_stays_text(run, opened, tmp_path, capsys):
    odd = copy_with_vehicle_renamed(run, tmp_path / "<i>", relayed_at_305(run).vehicle, ODD_ID)
    city = (odd / "map.json").read_text().replace('streetmap":false', 'streetmap":true')
    (odd / "map.json").write_text(city)
    cosim_here(capsys, "report", run, odd, "--out", tmp_path / "both.html")
    with opened(tmp_path / "both.html") as page:
        expect(page.locator("#headlines thead th")).to_have_text(["", run.name, "<i>"])
        page.select_option("#run", index=1)
        page.fill("#time", "4")
        click_vehicle(page, ODD_ID)
        expect(page.locator("#vehicle h3").first).to_have_text(f"{ODD_ID} at 305 s")
        expect(page.locator("#vehicle h3 b")).to_have_count(0)
        expect(page.locator("#replay .credit")).to_contain_text("OpenStreetMap")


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
