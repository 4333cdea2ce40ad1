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
    for part in ("h2", "img", "p:has-text('Our answer')", "a:has-text('Read the lesson')"):
        assert page.locator(f".card {part}").first.bounding_box()["y"] < 600, part
    assert "62%" in page.inner_text(".card")
    for name in ("Conclusions", "Counts", "Gallery", "Answers"):
        page.get_by_role("link", name=name, exact=True).click()
        page.wait_for_load_state()
        for width in (1280, 390):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate(ALL_DRAWN) and page.evaluate(FITS), (name, width)
        if name == "Gallery":
            assert page.locator("img").count() == len(list(tmp_path.glob("results/*/*.png")))

    page.get_by_role("link", name="Read the lesson").click()
    page.wait_for_url("**/inoue.html")
    assert page.locator("img").count() >= 3 and page.evaluate(ALL_DRAWN) and page.evaluate(FITS)
    page.evaluate("document.fonts.ready.then(() => null)")
    bracket, plain = (
        page.locator("math[display=block] mo" + kind, has_text="(").first.bounding_box()["height"]
        for kind in ("[stretchy=true]", "[stretchy=false]")
    )
    assert bracket > 1.5 * plain and page.evaluate("document.fonts.check('1em equations')")
    assert "Move a control" not in page.inner_text("body")
    code = page.locator("details.code pre").first
    assert not code.is_visible()
    page.locator("details.code summary").first.click()
    assert code.is_visible()
    page.locator("p:has-text('Contents.') a").last.click()
    assert page.evaluate("scrollY") > 2000
    assert "$$" not in page.inner_text("body")
    page.get_by_role("link", name="The audit", exact=True).first.click()
    page.wait_for_url("**/audit.html")
    assert page.locator(".findings li").count() >= 3 and page.evaluate(FITS)
    assert all(url.startswith(("file:", "data:")) for url in requests)
