"""Released import paths of files that have moved. Each old path gives the very same module."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

#: A folder's entry covers the files in it.
MOVED = {
    "gbm_core.baseline.comparison": "gbm_core.benchmarks.comparison",
    "gbm_core.bromwich": "gbm_core.paper.bromwich",
    "gbm_core.candidates": "gbm_core.paper.candidates",
    "gbm_core.checks": "gbm_core.paper.checks",
    "gbm_core.closures": "gbm_core.paper.closures",
    "gbm_core.consistency": "gbm_core.paper.consistency",
    "gbm_core.examples": "gbm_core.reading.examples",
    "gbm_core.fit.bond": "gbm_core.fit.band.rotation",
    "gbm_core.fit.constants": "gbm_core.fit.output.constants",
    "gbm_core.fit.curve": "gbm_core.fit.output.curve",
    "gbm_core.fit.descent": "gbm_core.fit.iterate.descent",
    "gbm_core.fit.evidence": "gbm_core.fit.bayes.evidence",
    "gbm_core.fit.gaussian": "gbm_core.fit.bayes.gaussian",
    "gbm_core.fit.guard": "gbm_core.fit.forward.guard",
    "gbm_core.fit.lattice": "gbm_core.fit.forward.lattice",
    "gbm_core.fit.linearise": "gbm_core.fit.bayes.linearise",
    "gbm_core.fit.lines": "gbm_core.fit.dunham",
    "gbm_core.fit.minimum": "gbm_core.fit.forward.minimum",
    "gbm_core.fit.molecule": "gbm_core.fit.starts.molecule",
    "gbm_core.fit.noise": "gbm_core.fit.bayes.noise",
    "gbm_core.fit.outliers": "gbm_core.fit.iterate.outliers",
    "gbm_core.fit.posterior": "gbm_core.fit.band.posterior",
    "gbm_core.fit.power_law": "gbm_core.fit.starts.power_law",
    "gbm_core.fit.predict": "gbm_core.fit.output.predictions",
    "gbm_core.fit.prior": "gbm_core.fit.bayes.prior",
    "gbm_core.fit.report": "gbm_core.fit.output.report",
    "gbm_core.fit.result": "gbm_core.fit.output.result",
    "gbm_core.fit.roughness": "gbm_core.fit.band.roughness",
    "gbm_core.fit.search": "gbm_core.fit.bayes.survey",
    "gbm_core.fit.solving": "gbm_core.fit.iterate.solving",
    "gbm_core.fit.spectrum": "gbm_core.fit.forward.spectrum",
    "gbm_core.fit.start": "gbm_core.fit.starts.start",
    "gbm_core.fit.states": "gbm_core.fit.output.states",
    "gbm_core.fit.trial": "gbm_core.fit.forward.trial",
    "gbm_core.fit.verdict": "gbm_core.fit.output.verdict",
    "gbm_core.fit.wells": "gbm_core.fit.starts.wells",
    "gbm_core.formula": "gbm_core.potentials.formula",
    "gbm_core.inversion": "gbm_core.paper.inversion",
    "gbm_core.ladder": "gbm_core.paper.ladder",
    "gbm_core.noise": "gbm_core.paper.noise",
    "gbm_core.origin": "gbm_core.paper.origin",
    "gbm_core.pade": "gbm_core.paper.pade",
    "gbm_core.pipeline": "gbm_core.paper.pipeline",
    "gbm_core.reading.atoms": "gbm_core.reading.words.atoms",
    "gbm_core.reading.branches": "gbm_core.reading.forms.lines",
    "gbm_core.reading.cells": "gbm_core.reading.text.cells",
    "gbm_core.reading.columns": "gbm_core.reading.header.columns",
    "gbm_core.reading.comments": "gbm_core.reading.text.comments",
    "gbm_core.reading.constant_names": "gbm_core.reading.header.constant_names",
    "gbm_core.reading.constants": "gbm_core.reading.forms.constants",
    "gbm_core.reading.counting": "gbm_core.reading.rows.counting",
    "gbm_core.reading.decoding": "gbm_core.reading.text.decoding",
    "gbm_core.reading.entries": "gbm_core.reading.rows.entries",
    "gbm_core.reading.exomol": "gbm_core.reading.forms.exomol",
    "gbm_core.reading.files": "gbm_core.reading.text.files",
    "gbm_core.reading.guessing": "gbm_core.reading.offers",
    "gbm_core.reading.headers": "gbm_core.reading.header.roles",
    "gbm_core.reading.labels": "gbm_core.reading.words.labels",
    "gbm_core.reading.layout": "gbm_core.reading.text.layout",
    "gbm_core.reading.level_columns": "gbm_core.reading.forms.levels",
    "gbm_core.reading.level_rows": "gbm_core.reading.forms.levels",
    "gbm_core.reading.line_columns": "gbm_core.reading.header.names",
    "gbm_core.reading.lines": "gbm_core.reading.forms.lines",
    "gbm_core.reading.matrix": "gbm_core.reading.forms.matrix",
    "gbm_core.reading.nist": "gbm_core.reading.forms.nist",
    "gbm_core.reading.nuclides": "gbm_core.reading.words.nuclides",
    "gbm_core.reading.numbers": "gbm_core.reading.words.numbers",
    "gbm_core.reading.potential_table": "gbm_core.reading.forms.curve",
    "gbm_core.reading.question": "gbm_core.reading.header.question",
    "gbm_core.reading.rotor": "gbm_core.reading.forms.rotor",
    "gbm_core.reading.signs": "gbm_core.reading.rows.signs",
    "gbm_core.reading.slips": "gbm_core.reading.rows.row_checks",
    "gbm_core.reading.spacing": "gbm_core.reading.text.spacing",
    "gbm_core.reading.statements": "gbm_core.reading.text.statements",
    "gbm_core.reading.unit_names": "gbm_core.reading.words.unit_names",
    "gbm_core.reading.values": "gbm_core.reading.rows.values",
    "gbm_core.reading.workbook": "gbm_core.reading.text.workbook",
    "gbm_core.recovery": "gbm_core.paper.recovery",
    "gbm_core.residues": "gbm_core.paper.residues",
    "gbm_core.selection": "gbm_core.paper.selection",
    "gbm_core.settings": "gbm_core.paper.settings",
    "gbm_core.showing": "gbm_core.display",
    "gbm_core.tabulated": "gbm_core.potentials.table",
    "gbm_core.verdict": "gbm_core.paper.verdict",
    "gbm_widgets.bridge.memory": "gbm_widgets.state.saving",
    "gbm_widgets.chart": "gbm_widgets.plots.chart",
    "gbm_widgets.cli": "gbm_widgets.commands.cli",
    "gbm_widgets.draft": "gbm_widgets.state.draft",
    "gbm_widgets.drawing": "gbm_widgets.plots.drawing",
    "gbm_widgets.following": "gbm_widgets.state.following",
    "gbm_widgets.glossary": "gbm_widgets.style.glossary",
    "gbm_widgets.jobs": "gbm_widgets.state.jobs",
    "gbm_widgets.looks": "gbm_widgets.style.styles",
    "gbm_widgets.moves": "gbm_widgets.state.moves",
    "gbm_widgets.names": "gbm_widgets.style.names",
    "gbm_widgets.notation": "gbm_widgets.style.notation",
    "gbm_widgets.plots.grip": "gbm_widgets.plots.level_drag",
    "gbm_widgets.request": "gbm_widgets.kernel.request",
    "gbm_widgets.serve": "gbm_widgets.server.serve",
    "gbm_widgets.server.request": "gbm_widgets.kernel.request",
    "gbm_widgets.server.room": "gbm_widgets.server.kernels",
    "gbm_widgets.server.turns": "gbm_widgets.kernel.cpu_queue",
    "gbm_widgets.session": "gbm_widgets.state.session",
    "gbm_widgets.studies": "gbm_widgets.state.studies",
    "gbm_widgets.theme": "gbm_widgets.style.theme",
    "gbm_widgets.verdicts": "gbm_widgets.style.verdicts",
}


class _Aliases(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        for old, new in MOVED.items():
            if name == old or name.startswith(f"{old}."):
                target = new + name.removeprefix(old)
                return ModuleSpec(name, self, loader_state=target) if find_spec(target) else None
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def install() -> None:
    """Serve the old paths. Those already loaded become attributes of their package again."""
    sys.meta_path.insert(0, _Aliases())
    for old, new in MOVED.items():
        package, _, name = old.rpartition(".")
        if new in sys.modules and package in sys.modules:
            sys.modules[old] = sys.modules[new]
            vars(sys.modules[package]).setdefault(name, sys.modules[new])
