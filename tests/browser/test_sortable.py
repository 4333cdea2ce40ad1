import pytest

from seisrel_core.output.html import render
from seisrel_core.output.sortable import PAGE_ROWS, SortableCell, SortableTable

pytestmark = pytest.mark.browser


def test_ten_thousand_rows_sort_filter_and_page(page):
    def row(number):
        risk = None if number == 2 else number**-3
        return SortableCell(f"<P{number}>"), SortableCell(f"{risk:.1g} (…)" if risk else "", risk)

    table = SortableTable(["id", "risk"], map(row, range(1, 10_001)))
    page.set_content(render("sortable.html", table=table))

    def ids():
        return page.locator("tbody td:first-child").all_inner_texts()

    assert ids() == [f"<P{number}>" for number in range(1, PAGE_ROWS + 1)]
    page.get_by_role("button", name="risk").click()
    assert ids()[:2] == ["<P10000>", "<P9999>"]
    page.get_by_role("button", name="risk").click()
    assert ids()[:2] == ["<P1>", "<P3>"]
    page.get_by_role("button", name="Next").click()
    assert ids()[0] == f"<P{PAGE_ROWS + 2}>"
    page.get_by_role("searchbox").fill("ｐ７７７")
    page.get_by_role("button", name="id").click()
    assert ids() == ["<P777>", *(f"<P777{digit}>" for digit in range(10))]
