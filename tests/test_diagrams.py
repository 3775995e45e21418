"""The pictures of graphs."""

import pytest
import sympy as sp

from symaoi import Derivation
from symaoi.derivation import Runner
from symaoi.report import RestsOn, drawing
from symaoi.report.arrows import POINT, Arrow, disc
from symaoi.report.diagrams import state_diagram

x, a, b = sp.Symbol("x", positive=True), *sp.symbols("a b")


def steps(factor, name="middle"):
    d = Derivation("drawn")
    d.define("b", b, 2 * x)
    first = d.premise("first", a, "==", x, source="the start")
    middle = d.claim(name, factor * a, "==", b, using=first)
    return d, d.claim("last", a + 1, ">", x, using=[first, middle])


def picture(d):
    (block,) = RestsOn().blocks(Runner([d]).run().results[-1])
    return block.draw


def test_the_picture_is_drawn_before_the_check_and_used_only_if_the_steps_hold():
    (true, last), (false, other) = steps(2), steps(3)
    assert RestsOn().chores(last) == RestsOn().chores(other) == [picture(true)] != [picture(false)]
    assert [text.get_text() for text in picture(false)().axes[0].texts[1:]] == ["middle [refuted]", "first"]


def test_a_step_that_cites_an_unknown_one_has_no_picture_to_draw_early():
    assert RestsOn().chores(Derivation("broken").claim("only", x, ">", 0, using="missing")) == []


def test_each_arrow_ends_at_the_box_of_the_step_that_uses_it():
    figure = picture(steps(2)[0])()
    plot = figure.axes[0]
    figure.draw_without_rendering()
    boxes = {each.get_text(): each.get_bbox_patch().get_window_extent() for each in plot.texts}
    tips = plot.transData.transform(plot.patches[1].get_path().vertices[::4])
    near = 2 * POINT * figure.dpi
    met = [name for tip in tips for name, box in boxes.items() if box.padded(near).contains(*tip)]
    assert sorted(met) == ["last", "last", "middle"]
    assert not any(box.padded(-near).contains(*tip) for tip in tips for box in boxes.values())


def test_the_visible_piece_of_a_curved_arrow_is_part_of_the_whole():
    arrow = Arrow(0j, 3 + 1j, disc(0.5), disc(0.25), bend=0.3)
    start, control, end = arrow.visible()
    assert (abs(start), abs(end - arrow.end)) == pytest.approx((0.5, 0.25), abs=1e-4)
    middle = (start + 2 * control + end) / 4
    assert min(abs(arrow.at(i / 10_000) - middle) for i in range(10_000)) < 1e-3


@pytest.mark.parametrize(
    ("name", "font"), [("busy", b"Cmss10"), ("q_1", b"DejaVuSans"), ("λ<1", b"DejaVuSans"), ("忙", b"DejaVuSans")]
)
def test_labels_are_set_in_a_font_that_has_their_characters(name, font, caplog, recwarn):
    pdf = drawing.rendered(state_diagram([("idle", name, "1"), (name, "idle", "2")]), "pdf")
    assert font in pdf and b"/Type3" not in pdf
    assert not caplog.records and not [each for each in recwarn if "Glyph" in str(each.message)]


@pytest.mark.parametrize("name", ["0", "idle", "waiting", "(0, 1)", "a state with a long name"])
def test_no_state_hides_the_head_of_an_arrow(name):
    figure = state_diagram([(name, "serving", "1"), ("serving", name, "2"), (name, name, "3")])
    plot = figure.axes[0]
    figure.draw_without_rendering()
    corners = plot.transData.transform(plot.patches[1].get_path().vertices)
    assert len(corners) == 12
    assert not any(state.get_bbox_patch().contains_point(at, 0) for state in plot.texts[:2] for at in corners)


def test_a_long_id_stays_inside_the_picture():
    figure = picture(steps(2, "the-second-moment-of-the-geometric-law-" * 3 + "at-last")[0])()
    figure.draw_without_rendering()
    boxes = [each.get_bbox_patch().get_window_extent() for each in figure.axes[0].texts]
    assert all(figure.bbox.y0 < box.y0 < box.y1 < figure.bbox.y1 and box.count_overlaps(boxes) == 1 for box in boxes)
