"""The report and a notebook's page, opened from disk with no network."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.browser

ALL_DRAWN = "[...document.images].every(image => image.naturalWidth > 100)"
FITS = "document.documentElement.scrollWidth <= innerWidth"


def test_the_report_and_its_equations_show_offline(page, tmp_path):
    command = [sys.executable, "-m", "seisrel_core", "reproduce", "inoue", "--output", "results"]
    subprocess.run(command, cwd=tmp_path, check=True)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.context.set_offline(True)

    page.goto((tmp_path / "results" / "index.html").as_uri())
    assert page.get_by_role("heading", name="What did not").is_visible()
    assert page.locator("img").count() == 2 and page.evaluate(ALL_DRAWN) and page.evaluate(FITS)

    page.get_by_role("link", name="Read the notebook").click()
    page.wait_for_url("**/inoue.html")
    assert page.locator("img").count() >= 3 and page.evaluate(ALL_DRAWN) and page.evaluate(FITS)
    assert page.locator("math[display=block]").first.bounding_box()["height"] > 10
    assert "$$" not in page.inner_text("body")
    assert all(url.startswith(("file:", "data:")) for url in requests)
