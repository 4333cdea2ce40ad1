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
    assert page.locator(".gallery img").first.bounding_box()["y"] < 600
    assert page.locator(".findings li").count() >= 3
    assert page.locator(".gallery img").count() == len(list(tmp_path.glob("results/*/*.png")))
    assert page.evaluate(ALL_DRAWN) and page.evaluate(FITS)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(FITS)

    page.get_by_role("link", name="Read the notebook").click()
    page.wait_for_url("**/inoue.html")
    assert page.locator("img").count() >= 3 and page.evaluate(ALL_DRAWN) and page.evaluate(FITS)
    assert page.locator("math[display=block]").first.bounding_box()["height"] > 10
    code = page.locator("details.code pre").first
    assert not code.is_visible()
    page.locator("details.code summary").first.click()
    assert code.is_visible()
    page.locator("nav.contents a").last.click()
    assert page.evaluate("scrollY") > 2000
    assert "$$" not in page.inner_text("body")
    assert all(url.startswith(("file:", "data:")) for url in requests)
