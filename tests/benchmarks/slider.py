"""From a step of a slider or a level to the redrawn tab, against six figures with no computing."""

import statistics
import tempfile
from pathlib import Path

from gbm_core.export.table import Table
from gbm_widgets.server import serve
from tests.support import acting, harness

FLOOR = """
import bqplot, ipywidgets, numpy

x = numpy.linspace(0, 1, 300)
marks, figures = [], []
for number in range(6):
    scales = {"x": bqplot.LinearScale(min=0, max=1), "y": bqplot.LinearScale(min=-1, max=1)}
    marks.append(bqplot.Lines(x=x, y=numpy.sin(numpy.outer([1, 2, 3], x)), scales=scales))
    axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], side="left")]
    size = {"width": "auto", "height": "380px"}
    figures.append(bqplot.Figure(marks=marks[-1:], axes=axes, layout=size))
figures[-1].add_class("gbm-potential")

def redraw(change):
    for mark in marks:
        with mark.hold_sync():
            mark.y = numpy.sin(numpy.outer([1, 2, 3], x) + change.new)

slider = ipywidgets.FloatSlider(value=50).add_class("gbm-parameter")
slider.observe(redraw, "value")
grid = ipywidgets.GridBox(figures, layout={"grid_template_columns": "1fr 1fr 1fr"})
ipywidgets.VBox([slider, grid])
"""

#: Step the first slider by a key, or move a held mouse to a point. Gives the milliseconds until
#: the frames that show the `figure` changed, and the last change of all.
STEP = """([move, figure, patience]) => new Promise((resolve, reject) => {
  setTimeout(reject, 120000, `The ${figure} figure did not change.`);
  const start = performance.now(), shape = () => [...document.querySelectorAll(
    `.gbm-${figure} path.line`)].map(line => line.getAttribute("d")).join();
  const before = shape();
  let first, last, timer;
  const finish = () => {
    observer.disconnect();
    resolve([first, last, !!document.querySelector(".gbm-provisional")]);
  };
  const observer = new MutationObserver(changes => {
    if (changes.every(change => change.target.closest?.(".gbm-parameter"))) return;
    const redrawn = first !== undefined || shape() !== before;
    requestAnimationFrame(() => setTimeout(() => {
      last = performance.now() - start;
      if (!redrawn) return;
      first ??= last;
      clearTimeout(timer);
      timer = setTimeout(finish, patience);
    }));
  });
  observer.observe(document.body, { subtree: true, childList: true, attributes: true });
  if (move.key) document.querySelector(".gbm-parameter .noUi-handle").dispatchEvent(
    new KeyboardEvent("keydown", { ...move, bubbles: true }));
  else dispatchEvent(new MouseEvent("mousemove", { ...move, buttons: 1, view: window }));
})"""
#: Drag the last slider to its far end and back at a steady pace. Gives the frames a second in
#: which V(r) changed.
DRAG = """seconds => new Promise(resolve => {
  const handle = [...document.querySelectorAll(".gbm-parameter .noUi-handle")].at(-1);
  const [track, grip] = [handle.closest(".noUi-base"), handle].map(e => e.getBoundingClientRect());
  const fire = (target, kind, clientX) => target.dispatchEvent(new MouseEvent(kind,
    { clientX, clientY: grip.y, buttons: kind === "mouseup" ? 0 : 1, bubbles: true }));
  const shape = () => [...document.querySelectorAll(".gbm-potential path.line")].map(
    line => line.getAttribute("d")).join();
  const from = grip.x + grip.width / 2, start = performance.now();
  const far = from - track.left < track.right - from ? track.right : track.left;
  let [seen, frames] = [shape(), 0];
  fire(handle, "mousedown", from);
  (function frame() {
    const share = Math.min((performance.now() - start) / 1000 / seconds, 1), now = shape();
    [seen, frames] = [now, frames + (now !== seen)];
    const x = from + (far - from) * (1 - Math.abs(2 * share - 1));
    fire(document.documentElement, share < 1 ? "mousemove" : "mouseup", x);
    if (share < 1) requestAnimationFrame(frame);
    else resolve(frames / seconds);
  })();
})"""
POTENTIALS = ("Coulomb", "Oscillator", "Hulthén", "Kratzer", "Hyperbolic well", "Cornell")
FITTED = ("Coulomb", "Oscillator", "Kratzer", "Cornell")  # those with 21 levels
#: Lowering E(0,1) soon stops the ladder, and a failed pipeline has little to compute or to draw.
_HELD = {"potential": ("levels", "E(0,0)"), "well": ("well", "E(0,1)")}
_DRAG_SECONDS = 3
_PATIENCE = 200  # ms without a change, after which a step is over


def measure(steps: int = 15) -> list[Table]:
    with tempfile.TemporaryDirectory() as folder:
        harness.write_notebook(Path(folder, serve.EXPLORER), FLOOR)
        with (
            harness.chromium() as browser,
            harness.dashboard_of(serve.NOTEBOOKS, spare=0) as ours,
            harness.dashboard_of(folder, spare=0) as bare,
            harness.offline_page(browser) as page,
            harness.offline_page(browser) as floor,
        ):
            for each, server in ((page, ours), (floor, bare)):
                each.goto(server.url)
                each.locator(".gbm-potential path.line").first.wait_for(state="attached")
            pipeline = list(_rows(page, floor, POTENTIALS, "potential", steps))
            drags = list(_drags(page, floor))
            page.get_by_role("tab", name="Spectral fit").click()
            fit = list(_rows(page, floor, FITTED, "well", steps))
    columns = "potential", "moved", "V(r) (ms)", "whole tab (ms)", "floor (ms)"
    method = (
        f"Medians of {2 * steps} steps in headless Chromium at 1440 × 900: arrow keys on the "
        f"first slider, {steps} up and back, or a held mouse that moves E(0,0) to and fro by one "
        "pixel a step. The clock runs from the event "
        "to the end of the frame that shows the last change, forward solve included. The floor "
        "takes turns with the page: six bqplot figures, each one mark of three lines on fixed "
        "axes, with nothing to compute. The hand rests between steps, so a slider finds its next "
        "notch computed, and the mouse mostly returns to places that it has visited."
    )
    return [
        Table(
            "slider", "From a step to the redrawn Pipeline tab",
            (*columns, "ratio (aim: ≤ 1.3)"), [row[:-1] for row in pipeline], method,
        ),
        Table(
            "drag", "A steady drag on the Pipeline tab",
            ("potential", "frames a second", "floor", "floor ÷ ours"), drags,
            f"The last slider goes to its far end and back in {_DRAG_SECONDS} s, with an event in "
            "every frame. Only frames with a new V(r) count.",
        ),
        Table(
            "provisional", "From a step to the provisional fit of 21 levels",
            (*columns, "ratio (aim: ≤ 2.5)", "provisional steps"), fit,
            "The same steps and floor, on the Spectral fit tab, with the mouse on E(0,1). The full "
            "fit finishes between steps, off the clock. A step that is not provisional finds its "
            "full fit in the store, or waits for it.",
        ),
    ]  # fmt: skip


def _rows(page, floor, potentials, figure, steps):
    keys = [{"key": "ArrowRight"}] * steps + [{"key": "ArrowLeft"}] * steps

    def row(name, moved, moves):
        times = []
        for move, key in zip(moves, keys, strict=True):
            ours = page.evaluate(STEP, [move, figure, _PATIENCE])
            _settle(page)
            times.append((*ours, floor.evaluate(STEP, [key, "potential", _PATIENCE])[1]))
        first, last, _, least = map(statistics.median, zip(*times, strict=True))
        quick = f"{sum(time[2] for time in times)} of {len(times)}"
        return name, moved, *map(round, (first, last, least)), round(last / least, 2), quick

    for name in potentials:
        page.get_by_label("Potential", exact=True).select_option(label=name)
        page.wait_for_timeout(1500)
        _settle(page)
        yield row(name, "slider", keys)
        x, y = acting.grasp(page, *_HELD[figure])
        counts = [5 - abs(k % 10 - 5) for k in range(1, 2 * steps + 1)]  # pixels, to and fro
        yield row(name, "level", [{"clientX": x, "clientY": y + 4 + k} for k in counts])
        page.mouse.up()
        page.get_by_role("button", name="Restore levels").click()


def _drags(page, floor):
    for name in ("Hulthén", "Kratzer", "Hyperbolic well", "Cornell"):  # with a second slider
        page.get_by_label("Potential", exact=True).select_option(label=name)
        page.wait_for_timeout(1500)
        ours, least = (each.evaluate(DRAG, _DRAG_SECONDS) for each in (page, floor))
        yield name, round(ours, 1), round(least, 1), round(least / ours, 2)


def _settle(page):
    """So that no fit runs while the floor is timed."""
    page.locator(".gbm-headline .gbm-verdict:not(.gbm-provisional)").wait_for()
