"""The first lesson as a student meets it: the `lab` command, JupyterLab and a real browser."""

import contextlib
import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import galerkin_edu

CHROMIUM = shutil.which("chromium")
PATIENCE = 120  # seconds; only a failure waits this long

pytestmark = pytest.mark.skipif(
    not (CHROMIUM and importlib.util.find_spec("playwright"))
    and not os.environ.get("GALERKIN_EDU_REQUIRE_BROWSER"),
    reason="needs playwright, and chromium on the PATH",
)


def announced_address(server, runtime, log):
    """The address that the server prints for the user, once it is listening."""
    end = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < end:
        if "is running at" in log.read_text(encoding="utf-8"):
            (note,) = runtime.glob("jpserver-*.json")
            details = json.loads(note.read_text(encoding="utf-8"))
            return f"{details['url']}?token={details['token']}"
        time.sleep(0.2)
    pytest.fail("JupyterLab did not start:\n" + log.read_text(encoding="utf-8"))


@pytest.fixture
def address(tmp_path):
    """Runs the installed command, or the checkout's if there is none, with Jupyter's state in `tmp_path`."""
    environment = dict(os.environ)
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        environment[name] = str(tmp_path / name)
    # Keep every cell in the page, and not only those on the screen.
    settings = tmp_path / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    news = settings.with_name("apputils-extension")  # its question would cover a corner of the page
    news.mkdir()
    (news / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    if script := shutil.which("galerkin-edu", path=str(Path(sys.executable).parent)):
        command = [script]
    else:
        command = [sys.executable, "-m", "galerkin_edu"]
        environment["PYTHONPATH"] = str(Path(galerkin_edu.__file__).parents[1])
    log = tmp_path / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            [*command, "lab", "--no-browser", "--port", "0"],
            cwd=tmp_path,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        yield announced_address(server, tmp_path / "JUPYTER_RUNTIME_DIR", log)
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()


@pytest.fixture
def page(address, tmp_path):
    from playwright.sync_api import expect, sync_playwright

    assert CHROMIUM, "chromium is not on the PATH"
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1300, "height": 1000})
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(address)
        yield page
        page.screenshot(path=tmp_path / "last-view.png")
        browser.close()


def run_all_cells(page, notebook):
    """JupyterLab drops the command while the kernel is still connecting, so repeat it until a cell has run."""
    from playwright.sync_api import TimeoutError

    idle = page.locator("#jp-main-statusbar", has_text="Idle")
    for _ in range(PATIENCE // 10):
        idle.wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
        with contextlib.suppress(TimeoutError):
            notebook.locator(".jp-InputPrompt", has_text=re.compile(r"\[[\d*]+\]")).first.wait_for(
                timeout=10_000
            )
            page.wait_for_timeout(1000)
            if notebook.locator(".jp-InputPrompt", has_text=re.compile(r"\[[\d*]+\]")).count():
                return
    pytest.fail("JupyterLab never ran the cells.")


def test_a_student_runs_the_first_lesson_and_solves_an_equation_of_their_own(page):
    from playwright.sync_api import expect

    assert page.url.startswith("http://127.0.0.1:")
    page.get_by_role("link", name="From an equation to a picture").click()
    lesson = page.locator(".jp-NotebookPanel:visible", has_text="Three hat functions")
    run_all_cells(page, lesson)

    outputs = lesson.locator(".jp-OutputArea-output")
    expect(outputs.filter(has_text=re.compile(r"Estimated max error: \d"))).to_have_count(1)
    expect(outputs.filter(has_text="Integrate by parts").first.locator("mjx-container").first).to_be_visible()
    expect(lesson.locator("mjx-merror, [data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)

    widget = lesson.locator(".widget-vbox")
    picture, equation = widget.locator("img"), widget.get_by_label("Equation")
    expect(widget).to_contain_text("against the exact solution")
    expect(widget.locator("mjx-container").first).to_be_visible()

    first = picture.screenshot()
    source = picture.get_attribute("src")
    equation.fill("-u'' + 5 u' = 10 cos(2 pi x)")
    equation.press("Enter")
    expect(widget).to_contain_text("against a finer solution")
    expect(picture).not_to_have_attribute("src", source)
    second = picture.screenshot()
    assert second != first

    source = picture.get_attribute("src")
    widget.locator(".widget-slider", has_text="Order k").get_by_role("slider").press("ArrowRight")
    expect(widget).to_contain_text("O(h^3)")
    expect(picture).not_to_have_attribute("src", source)
    assert picture.screenshot() != second

    equation.fill("-u'' + = 1")
    equation.press("Enter")
    expect(widget.get_by_role("alert")).to_contain_text("^")
    expect(picture).to_be_hidden()
