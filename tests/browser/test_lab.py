"""`make lab`, as a reader uses it: run a notebook, then move its slider."""

import json
import os
import re
import secrets
import signal
import subprocess
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from seisrel_core import locations

pytestmark = pytest.mark.browser


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab on loopback, with its own settings, that never saves."""
    settings = tmp_path / "settings" / "@jupyterlab"
    for plugin, values in {
        "docmanager-extension/plugin": {"autosave": False},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "notebook-extension/tracker": {"windowingMode": "none"},
    }.items():
        path = settings / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    environment = os.environ | {
        "JUPYTER_TOKEN": secrets.token_hex(),
        "JUPYTER_RUNTIME_DIR": str(tmp_path),
        "JUPYTERLAB_SETTINGS_DIR": str(settings.parent),
        "JUPYTERLAB_WORKSPACES_DIR": str(tmp_path / "workspaces"),
    }
    options = "--no-browser --ip=127.0.0.1 --allow-root --LabApp.extension_manager=readonly"
    with (tmp_path / "log").open("w") as log:
        server = subprocess.Popen(
            ["make", "lab", f"ARGS={options}"],
            cwd=Path(__file__).parents[2],
            env=environment,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        for _ in range(600):
            output = (tmp_path / "log").read_text()
            if (found := re.search(r"http://127.0.0.1:\d+/lab", output)) or server.poll():
                break
            time.sleep(0.2)
        assert found, output
        yield f"{found[0]}/tree/{{}}?token={environment['JUPYTER_TOKEN']}"
    finally:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGTERM)
        server.wait(60)


def test_a_notebook_runs_and_its_slider_redraws(page, lab, tmp_path):
    stored = (locations.NOTEBOOKS / "inoue.ipynb").read_bytes()
    page.goto(lab.format("inoue.ipynb"))
    page.get_by_text("| Idle").wait_for()
    assert page.locator(".jp-InputPlaceholder").count() > 5
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()

    picture, readout = page.locator("img.widget-image"), page.locator(".widget-readout").first
    picture.scroll_into_view_if_needed()
    before, value = picture.screenshot(), readout.inner_text()
    source = picture.get_attribute("src")
    page.locator(".noUi-target").first.click(position={"x": 15, "y": 2})

    expect(picture).not_to_have_attribute("src", source, timeout=60_000)
    page.screenshot(path=tmp_path / "lab.png")
    assert readout.inner_text() != value and picture.screenshot() != before
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 100
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert (locations.NOTEBOOKS / "inoue.ipynb").read_bytes() == stored
