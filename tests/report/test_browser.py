"""The report in headless Chromium."""

import shutil
import subprocess
from base64 import b64decode
from fractions import Fraction

import pytest

import flowmodels as fm
from tests.report.browser import find_programs, resize, start_browser
from tests.report.subjects import HOSTILE, hostile_network, solved

selenium = pytest.importorskip(
    "selenium.webdriver", reason="the browser tests need selenium, which is in the dev extra"
)
WebDriverWait = pytest.importorskip("selenium.webdriver.support.wait").WebDriverWait
pytestmark = pytest.mark.skipif(
    None in find_programs(), reason="the browser tests need chromium and chromedriver on PATH"
)

LEFT, RIGHT, HOME, END = "\ue012", "\ue014", "\ue011", "\ue010"
RESULTS = {
    "crisp": lambda: solved("kalidasan-3-1", steps=True),
    "fuzzy": lambda: solved("fuzzy-bend", steps=True),
    "wide": lambda: fm.max_flow(fm.generate("long", arcs=30), steps=True),
    "hostile": lambda: fm.max_flow(hostile_network((3, 5, 6)), method="path-reduction", steps=True),
}


@pytest.fixture(scope="module")
def browser():
    with start_browser() as started:
        yield started


@pytest.fixture(scope="module")
def visit(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")

    def open_report(name, width=1100):
        if not (path := folder / f"{name}.html").exists():
            fm.write_report(RESULTS[name](), path)
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
        resize(browser, width)
        browser.get(path.as_uri())

    return open_report


@pytest.fixture(autouse=True)
def no_errors_in_the_console(browser):
    yield
    assert browser.get_log("browser") == []


def find(browser, selector):
    return browser.find_element("css selector", selector)


def visible(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])].filter(e => e.getClientRects().length)"
    return browser.execute_script(script + ".map(e => e.textContent.trim() || e.id)", selector)


def test_the_buttons_walk_through_every_step(browser, visit):
    visit("crisp")
    steps, seen = RESULTS["crisp"]().steps, []
    assert "0/8" in visible(browser, "#steps text")
    for _ in range(len(steps) + 1):
        seen += visible(browser, "#steps .sentence")
        find(browser, "#steps [data-move=next]").click()
    assert seen == [step.text for step in (*steps, steps[-1])]
    assert "8/8" in visible(browser, "#steps text")
    find(browser, "#steps [data-move=back]").click()
    assert visible(browser, "#steps .sentence") == [steps[-2].text]
    find(browser, "#steps [data-move=first]").click()
    assert find(browser, "#steps output").text == f"Step 1 of {len(steps)}"


def test_the_marked_line_of_the_pseudocode_follows_the_steps(browser, visit):
    visit("crisp")
    for move, line in (("first", "start from"), ("next", "take one with"), ("last", "return")):
        find(browser, f"#steps [data-move={move}]").click()
        (marked,) = visible(browser, ".code [aria-current=true]")
        assert marked.startswith(line)


def test_the_arrow_keys_move_the_player_in_sight(browser, visit):
    visit("fuzzy")
    for name, counters in (("steps", ["α = 0", "Step 2"]), ("levels", ["α = 0.05", "Step 2"])):
        browser.execute_script("arguments[0].scrollIntoView()", find(browser, f".player.{name}"))
        selenium.ActionChains(browser).send_keys(LEFT, RIGHT, RIGHT, LEFT).perform()
        assert [text.partition(" of ")[0] for text in visible(browser, "output")] == counters


def test_the_slider_moves_alpha_on_the_chart_and_in_the_drawings(browser, visit):
    visit("fuzzy")
    slider = find(browser, "#levels input")
    slider.send_keys(HOME, *[RIGHT] * 14)
    assert visible(browser, "#levels .sentence p")[0] == "At α = 2/3 the value lies in [14/3, 19/3]."
    assert visible(browser, "g[id^=level-]") == ["level-14"]
    assert "(14/3)/(14/3)" in visible(browser, "#levels text")
    slider.send_keys(END)
    assert "5/6" in visible(browser, "#levels text")
    slider.click()
    assert abs(Fraction(find(browser, "#levels output").text.removeprefix("α = ")) - Fraction(1, 2)) < 0.1


def test_names_stay_text(browser, visit):
    visit("hostile")
    find(browser, "#steps [data-move=next]").click()
    assert browser.title == "</title><i>name"
    assert browser.execute_script("return document.querySelectorAll('script, b, i, img[src=x]').length") == 1
    for place in ("#answer td", "#steps td", "#model math"):
        assert any(HOSTILE[2] in text for text in visible(browser, place))
    assert HOSTILE[2] in visible(browser, "#steps text")
    assert HOSTILE[3] in visible(browser, "#answer td")


@pytest.mark.parametrize("name", RESULTS)
def test_the_page_fits_a_phone(browser, visit, name):
    visit(name, width=340)
    find(browser, "#steps [data-move=next]").click()
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 340
    widest = "return Math.max(...[...document.querySelectorAll('#steps svg')].map(e => e.clientWidth))"
    assert browser.execute_script(widest) <= 340
    if name == "wide":
        find(browser, "#steps .current svg").click()
        assert browser.execute_script(widest) > 500


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="reading printed pages needs pdftotext")
def test_a_long_program_leaves_no_blank_page(browser, visit):
    visit("wide")
    browser.execute_script("document.querySelector('#steps').remove()")
    printed = b64decode(browser.print_page())
    text = subprocess.run(["pdftotext", "-", "-"], input=printed, capture_output=True, check=True).stdout
    pages = text.decode().split("\f")[:-1]
    assert len(pages) > 3
    assert min(len(page.split()) for page in pages) > 20


def test_players_in_a_notebook_work_apart_and_fit_their_frames(browser, tmp_path):
    (notebook := tmp_path / "notebook.html").write_text("<!DOCTYPE html><title>notebook</title><body>")
    resize(browser, 1000)
    browser.get(notebook.as_uri())
    crisp, hostile = RESULTS["crisp"](), RESULTS["hostile"]()
    # Front ends insert an output as text, so its own scripts would not run. VS Code adds a shadow root.
    insert = """
        const cell = document.body.appendChild(document.createElement("div"));
        const root = arguments[1] ? cell.attachShadow({mode: "open"}) : cell;
        root.innerHTML = arguments[0];
        return root.querySelector("iframe");
    """
    outputs = [crisp._repr_html_()] * 2 + [hostile._repr_html_()]
    frames = [browser.execute_script(insert, output, at == 1) for at, output in enumerate(outputs)]
    fits = "return frameElement.style.height != '640px' && document.body.offsetHeight <= innerHeight"
    for frame, result, moves in zip(frames, (crisp, crisp, hostile), (3, 0, 1), strict=True):
        browser.execute_script("arguments[0].scrollIntoView()", frame)
        browser.switch_to.frame(frame)
        wait = WebDriverWait(browser, 30)
        wait.until(lambda _: visible(browser, ".live"))
        find(browser, "[data-move=next]").click()
        selenium.ActionChains(browser).send_keys(LEFT, *[RIGHT] * moves).perform()
        assert visible(browser, ".sentence p") == result.steps[moves].text.split("\n")
        wait.until(lambda _: browser.execute_script(fits))
        drawn, added = visible(browser, "text"), browser.find_elements("css selector", "script, b, i, img")
        browser.switch_to.default_content()
    assert HOSTILE[2] in drawn and len(added) == 1
    assert browser.title == "notebook" and not browser.find_elements(
        "css selector", "script, b, i, img[src=x]"
    )
    browser.switch_to.frame(frames[0])
    assert find(browser, "output").text.startswith("Step 4 of")


def test_on_paper_every_step_shows_and_no_control_does(browser, visit):
    visit("crisp")
    steps = RESULTS["crisp"]().steps
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    assert visible(browser, "#steps .sentence") == [step.text for step in steps]
    assert visible(browser, "button, input, nav") == []
    drawings = visible(browser, "#steps li svg")
    assert len(drawings) == 2 * sum(step.kind in ("path", "cut") for step in steps)
    assert all(drawings)
    assert b64decode(browser.print_page()).startswith(b"%PDF")
