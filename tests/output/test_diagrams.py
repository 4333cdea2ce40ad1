from itertools import combinations

from matplotlib.text import Annotation

from seisrel_core.output.diagrams import flow_chart


def test_boxes_run_downwards_without_overlap_and_each_row_points_to_the_next():
    figure = flow_chart([["start"], ["left\nbranch", "right\nbranch"], ["end"]])
    figure.draw_without_rendering()
    texts = figure.axes[0].texts
    arrows = [text for text in texts if isinstance(text, Annotation)]
    boxes = {t.get_text(): t.get_bbox_patch().get_window_extent() for t in texts if t not in arrows}
    assert len(arrows) == 4
    assert not any(one.overlaps(other) for one, other in combinations(boxes.values(), 2))
    assert boxes["start"].y0 > boxes["left\nbranch"].y1 > boxes["end"].y1
