"""The HTML report. `make test-browser` opens it in Chromium, and leaves screenshots."""

import json
import re
import shutil
from pathlib import Path

import pytest

import fasref_fast as fas
from fasref_fast.cli import main

HOSTILE = [
    "</script><script>hacked=1</script>",
    "<img src=x onerror=hacked=1>",
    "/*data*/ <!--",
    "&amp;",
]
RING = list(zip(HOSTILE, HOSTILE[1:] + HOSTILE[:1], strict=True))
ARCS = [(*arc, 30) for arc in RING] + [("a", "b", 9), ("b", "a", 9), ("c", "c", 100), ("a", "c", 1)]
SHOTS = Path(__file__).parents[2] / "build/screenshots"


def test_the_page_is_one_file_with_names_only_as_data(tmp_path):
    page = fas.feedback_arc_set(ARCS).to_html(tmp_path / "cut.html")
    assert page == (tmp_path / "cut.html").read_text("utf-8")
    assert page.count("</script>") == 2 and not re.search(r"<img|<link|src=\"|<!--", page)
    data = json.loads(re.search(r'application/json">(.*?)</script>', page)[1])
    assert data["names"][:4] == HOSTILE and len(data["tangles"]) == len(data["tails"]) == 3


def test_both_commands_write_it(tmp_path):
    examples = Path(__file__).parents[2] / "examples"
    for command, source in ("fas", "modules.dot"), ("imports", "shop"):
        assert main([command, str(examples / source), "--report", str(tmp_path / "cut.html")]) == 0
        page = (tmp_path / "cut.html").read_text("utf-8")
        assert ("used only in letter" in page) == (command == "imports")


@pytest.fixture
def opened(tmp_path):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda r: r.url.startswith("file:") or faults.append(r.url))

        def opened(result):
            result.to_html(tmp_path / "cut.html")
            page.goto((tmp_path / "cut.html").as_uri())
            return page

        yield opened
        assert not faults


def column(page, number):
    return page.locator(f"#rows td:nth-child({number})").all_text_contents()


@pytest.mark.browser
def test_search_sort_and_choose_by_keyboard_alone(opened):
    page = opened(fas.feedback_arc_set(ARCS))
    assert "Proven" in page.inner_text("#proof")
    assert page.locator("#cycle li").all_text_contents() == [HOSTILE[-1], *HOSTILE]
    assert page.evaluate("typeof hacked") == "undefined" and not page.locator("img").count()
    page.screenshot(path=SHOTS / "names.png")
    for key in ["Tab"] * 4 + ["Enter"]:
        page.keyboard.press(key)
    assert column(page, 3) == ["9", "30", "100"]
    for key in "Enter", "Tab", "Tab", "Home":
        page.keyboard.press(key)
    assert page.locator("#cycle li").all_text_contents() == ["c", "c"]
    page.keyboard.press("End")
    assert page.locator("#cycle li").all_text_contents() == ["b", "a", "b"]
    assert page.locator("svg .arc.chosen").count() == 2
    page.fill("#search", "&AMP")
    assert (column(page, 1), page.inner_text("#count")) == (["&amp;"], "1 of 3")


@pytest.mark.browser
def test_ten_thousand_nodes(opened):
    result = fas.feedback_arc_set(fas.generators.random_digraph(10_000, 40_000, seed=1), effort=0.1)
    page = opened(result)
    assert "Not proven" in page.inner_text("#proof") and len(column(page, 1)) == 200 < len(result)
    page.locator("#rows tr").nth(199).click()
    page.keyboard.press("ArrowDown")
    cycle = [int(name) for name in page.locator("#cycle li").all_text_contents()]
    assert tuple(cycle[:2]) == result.arcs[200]
    assert len(cycle) - 1 == len(result.cycle(result.arc_ids[200]))
    page.screenshot(path=SHOTS / "large.png")


@pytest.mark.browser
def test_a_package_and_a_graph_without_cycles(opened):
    import email

    page = opened(fas.feedback_arc_set(fas.import_graph(email.__path__[0], functions=True)))
    assert re.search(r"email/\w+\.py:\d+$", column(page, 3)[0])
    page.screenshot(path=SHOTS / "imports.png")
    assert opened(fas.feedback_arc_set([(1, 2)])).inner_text("#proof") == "There is no cycle."


@pytest.mark.browser
def test_crashes_and_cures(opened, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    page = opened(fas.untangle("examples/shop"))
    text = page.inner_text("body")
    assert "does not have 'DATABASE' yet" in text and "used only in letter" in text
    assert "import" in page.inner_text("#rows") and str(Path.cwd()) not in page.content()
    page.screenshot(path=SHOTS / "cures.png")
