"""Work the page's widgets from Python, as a browser would, for the tests and the benchmarks."""

from datetime import UTC, datetime

import anywidget
import ipywidgets
import numpy as np

from gbm_core import Levels, example, model, write_record
from gbm_core.experiment import Experiment
from gbm_core.reading import format_levels
from gbm_widgets.panels.pade_grid import Cells
from gbm_widgets.plots.chart import Chart

TEXTS = {
    "V(r) =": ["r^2/2", "-a/r + b*r", "-D*exp(-r)", "1/r", "-1/r^3", "sqrt(r-1)", "r +", ""],
    "f(l) =": ["1 - l*(1 - x)^2/(2l + 1)", "0.9", "2", "0.1^l", "1 - a", ""],
    "Mass": ["2 u", "0 u", "heavy", ""],
    "Reduced mass": ["12C 16O", "1 m_e", "heavy", ""],
    "Band": ["1-0", "blue", ""],
    "Rows": ["2-3", "90-", "first", ""],
    "Molecule": ["HCl", "Xx", ""],
    "State": ["X", ""],
    "Threshold": ["0", "1e9", "high", ""],
    "Bond": ["1.67(2)", "-1", ""],
    "With another mass": ["2 u", "13C 16O", "0", "heavy", ""],
    "Levels": [
        format_levels(example("charmonium")),
        format_levels(Levels({(0, 0): -1})),
        "n,l,E\n1,0,-3\n2,0,-1\n2,1,-1.5",
        "n_r,l,E\n1,0,1\n0,1,1\n0,2,1",
        "a,b,c,d\n0,0,1.5,1.4\n0,1,2.5,2.4",
        "J,P,R\n0,,2147.08\n1,2139.43,2150.86",
        "nonsense",
        "",
    ],
}
FILES = [
    *(text.encode() for text in TEXTS["Levels"]),
    write_record(Experiment(model("kratzer", D=41.237), noise=2e-4, method="fit")).encode(),
    b"r,V\n" + b"".join(b"%g,%g\n" % (r, r * r) for r in np.linspace(0, 6, 30)),
    b"\x00\xff\x00",
]
PASSIVE = ipywidgets.HTML | ipywidgets.HBox | ipywidgets.VBox | Chart | anywidget.AnyWidget
WEIGHTS = {ipywidgets.Tab: 5, Cells: 5, ipywidgets.ToggleButton: 0.25, ipywidgets.Button: 2}


def on_show(widget):
    """`widget` and all that can be seen inside it."""
    yield widget
    children = getattr(widget, "children", ())
    if isinstance(widget, ipywidgets.Tab):
        children = [children[widget.selected_index]]
    for child in children:
        yield from on_show(child)


def find(root, label, kind=ipywidgets.Widget):
    """The widget with this description or CSS class."""
    return next(
        widget
        for widget in on_show(root)
        if isinstance(widget, kind)
        and label in (getattr(widget, "description", 0), *widget._dom_classes)
    )


def open_tab(explorer, title):
    tabs = next(w for w in on_show(explorer) if isinstance(w, ipywidgets.Tab))
    tabs.selected_index = tabs.titles.index(title)


def upload(widget, content, name="file"):
    upload_several(widget, {name: content})


def upload_several(widget, contents):
    about = {"type": "", "last_modified": datetime.now(UTC)}
    widget.value = [
        {"name": name, "size": len(content), "content": memoryview(content), **about}
        for name, content in contents.items()
    ]


def text_of(root):
    shown = (w for w in on_show(root) if isinstance(w, ipywidgets.HTML))
    return "\n".join(w.value for w in shown if "gbm-stylesheet" not in w._dom_classes)


def drawn(root):
    """The points of every figure on show, by its name. What lies off the plot is left out."""

    def heights(chart, mark):
        along = chart.plot.y
        ends = np.array([along.low, along.high])
        return np.clip(mark.y, *(np.log10(ends) if along.log else ends))

    return {
        chart._dom_classes[-1]: [
            np.array([mark.x, heights(chart, mark)]).tobytes()
            for mark in [chart.marks[0], *(chart.markers[kind] for kind in sorted(chart.markers))]
            if mark.x.size and mark.colors != ["var(--gbm-chosen-line)"]
        ]
        for chart in on_show(root)
        if isinstance(chart, Chart)
    }


def random_move(root, random, avoid=()):
    """Use one control at random, and say which."""

    def pick(options):
        return options[random.integers(len(options))]

    def usable(widget):
        passive = isinstance(widget, PASSIVE) and not isinstance(widget, Cells)
        return not (
            passive or getattr(widget, "disabled", 0) or getattr(widget, "description", 0) in avoid
        )

    def weight(widget):
        if "gbm-source" in widget._dom_classes:
            return 3
        return next((share for kind, share in WEIGHTS.items() if isinstance(widget, kind)), 1)

    controls = [widget for widget in on_show(root) if usable(widget)]
    shares = np.array([weight(widget) for widget in controls])
    widget = controls[random.choice(len(controls), p=shares / shares.sum())]
    match widget:
        case ipywidgets.Tab():
            widget.selected_index = int(random.integers(len(widget.children)))
        case ipywidgets.Button():
            widget.click()
        case ipywidgets.FileUpload():
            upload(widget, pick(FILES))
        case ipywidgets.Dropdown():
            widget.index = int(random.integers(len(widget.options)) * (random.random() < 0.7))
        case ipywidgets.SelectMultiple():
            widget.index = tuple(range(min(len(widget.options), 4)))
        case Cells():
            widget.chosen = pick(widget.cells)[:2]
        case ipywidgets.Checkbox() | ipywidgets.ToggleButton():
            widget.value = not widget.value
        case ipywidgets.FloatSlider() | ipywidgets.IntSlider():
            steps = round((widget.max - widget.min) / widget.step)
            widget.value = widget.min + widget.step * int(random.integers(steps + 1))
        case ipywidgets.IntText() | ipywidgets.FloatText():
            widget.value = pick([-1, 0, 1, 3, 20, 10**12])
        case _:
            widget.value = pick(TEXTS[widget.description])
    return f"{type(widget).__name__} {getattr(widget, 'description', '')}"
