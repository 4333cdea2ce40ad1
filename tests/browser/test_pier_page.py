"""A pier's page, as Chromium draws it."""

import numpy as np
import pytest

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.reading import RETROFIT_EXAMPLE, changed, read_pier
from seisrel_core.assessment.views.report import save_report
from seisrel_core.motions.record import Record
from seisrel_core.output.language import speaking

pytestmark = pytest.mark.browser
PRINTED_WIDTH = round((210 - 2 * 16) / 25.4 * 96)
PRINTED_HEIGHT = round((297 - 16 - 18) / 25.4 * 96)


def test_headings_have_their_glyphs_and_nothing_is_wider_than_a4(page, tmp_path):
    file = changed(read_pier(RETROFIT_EXAMPLE), "analysis", trials=128)
    record = Record(np.random.default_rng(0).standard_normal(400) * np.hanning(400), 0.02)
    with speaking("ja"):
        page.goto(save_report(Assessment(file, [record]), tmp_path).as_uri())
    page.evaluate("document.fonts.ready")
    page.screenshot()
    tools = page.context.new_cdp_session(page)
    tools.send("DOM.enable")
    tools.send("CSS.enable")
    root = tools.send("DOM.getDocument")["root"]["nodeId"]
    heading = tools.send("DOM.querySelector", {"nodeId": root, "selector": ".audit h2"})
    (font,) = tools.send("CSS.getPlatformFontsForNode", heading)["fonts"]
    assert font["familyName"].startswith(("IPAex", "Hiragino", "Yu Gothic"))

    page.set_viewport_size({"width": PRINTED_WIDTH, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= PRINTED_WIDTH


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_answer_fits_one_screen_and_one_sheet_and_a_phones_width(page, tmp_path, language):
    file = changed(read_pier(RETROFIT_EXAMPLE), "analysis", trials=128)
    noises = np.random.default_rng(0).standard_normal((10, 400)) * np.hanning(400)
    with speaking(language):
        assessment = Assessment(file, [Record(noise, 0.02) for noise in noises])
        page.goto(save_report(assessment, tmp_path).as_uri())
    bottom = "document.querySelector('.answer').getBoundingClientRect().bottom"
    page.set_viewport_size({"width": 1280, "height": 800})
    assert page.evaluate(bottom) <= 800
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.set_viewport_size({"width": PRINTED_WIDTH, "height": PRINTED_HEIGHT})
    page.emulate_media(media="print")
    assert page.evaluate(bottom) <= PRINTED_HEIGHT
