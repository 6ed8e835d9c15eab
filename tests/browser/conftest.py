"""A real browser, and real servers on loopback for it to visit."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import pyodide_files

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
ELSEWHERE = re.compile(r"^https?://(?!127\.0\.0\.1(:\d+)?/)")
PATIENCE = 240  # seconds for any one step, since the machine may be running other tests


def lacking(what):
    (pytest.fail if os.environ.get("TSLAB_REQUIRE_BROWSER") == "1" else pytest.skip)(what)


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        lacking(f"there is no browser on the PATH (looked for {', '.join(BROWSERS)})")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, timeout=PATIENCE * 1000)
        yield browser
        browser.close()


@pytest.fixture
def new_page(browser, screenshot):
    """Open pages that cannot leave this machine. The test fails if one tries to."""
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    context.set_default_timeout(PATIENCE * 1000)
    outside = []

    context.route(ELSEWHERE, lambda route: (outside.append(route.request.url), route.abort()))
    yield context.new_page
    for number, page in enumerate(context.pages):
        screenshot(page, f"last-{number}")
    context.close()
    assert outside == []


@pytest.fixture
def screenshot():
    """Save a page's picture in the folder that TSLAB_SCREENSHOTS names, if it names one."""

    def save(page, name, **options):
        if folder := os.environ.get("TSLAB_SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{name}.png"), **options)

    return save


@pytest.fixture
def serve(tmp_path):
    """Run a `tslab` command that starts JupyterLab, and return the address that it would open."""
    servers = []

    def start(*words):
        home = tmp_path / f"jupyter-{len(servers)}"
        home.mkdir()
        settings = {"ServerApp": {"open_browser": False}, "LabApp": {"open_browser": False}}
        (home / "jupyter_server_config.json").write_text(json.dumps(settings))
        environment = os.environ | {"JUPYTER_TOKEN": secrets.token_hex(), "JUPYTER_PORT": "0"}
        environment |= {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
        command = [sys.executable, "-m", "tslab", *map(str, words)]
        with open(home / "log", "w") as log:
            server = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        servers.append((server, home / "log"))
        give_up = time.monotonic() + PATIENCE
        while server.poll() is None and time.monotonic() < give_up:
            if "Control-C" in (home / "log").read_text("utf-8"):
                for path in home.glob("jpserver-*.json"):
                    if text := path.read_text("utf-8"):
                        details = json.loads(text)
                        return f"{details['url']}?token={details['token']}"
            time.sleep(0.2)
        pytest.fail(f"tslab {words[0]} did not start a server")

    yield start
    for server, log in servers:
        server.terminate()
        try:
            server.wait(60)
        except subprocess.TimeoutExpired:
            server.kill()
        print(log.read_text("utf-8")[-6000:])


@pytest.fixture(scope="module")
def pyodide(browser):
    """A folder with Pyodide's distribution."""
    try:
        return str(pyodide_files.folder())
    except (FileNotFoundError, subprocess.CalledProcessError) as error:
        lacking(f"Pyodide could not be fetched: {error}")
