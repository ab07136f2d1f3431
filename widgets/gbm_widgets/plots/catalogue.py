"""Every figure that can be exported, by the name of its file."""

from collections.abc import Callable
from functools import partial

from gbm_core.baseline import LSQResult
from gbm_core.experiment import Experiment
from gbm_core.fit import Fit
from gbm_core.levels import State
from gbm_core.paper import Bands

from ..state.studies import INPUTS, ORDERS
from . import errors, lines, misfits, stages
from .radial import Radial
from .spec import Plot
from .well import WellFigure


def catalogue(
    experiment: Experiment,
    bands: Bands | None = None,
    fit: Fit | None = None,
    lsq: LSQResult | None = None,
    chosen: State | None = None,
) -> dict[str, Callable[[], Plot]]:
    """The figures that have something to show, each made when it is called for."""
    fit, lsq = fit or experiment.finished("fit"), lsq or experiment.finished("lsq")
    improved = experiment.finished("lsq-improved")
    result, radial = experiment.result, Radial(experiment, bands, fit, lsq, improved)
    found: dict[str, Callable[[], Plot]] = {}
    well = {"well": WellFigure(fit, experiment.potential, chosen).plot} if fit else {}
    if experiment.method == "fit":
        found |= well
    if fit or lsq or improved or not result.failure:
        found |= {"potential": radial.potential, "density": radial.density}
        if fit or experiment.spectrum:
            found["error"] = radial.error
    found |= well
    found["levels"] = partial(stages.level_diagram, experiment)
    if result.reached("ladder"):
        found["moments"] = partial(stages.moments, experiment)
        found["factors"] = partial(stages.factors, experiment)
    if result.reached("table") and result.table.shown:
        found["laplace"] = partial(stages.laplace, experiment)
        found["poles"] = partial(stages.pole_map, result)
    if fit:
        found["fit-residuals"] = partial(misfits.residuals, fit, result.levels.units.energy)
        if any(row.measurement.lower for row in fit.comparison):
            found["lines"] = partial(lines.sticks, fit, experiment.units.energy)
        if fit.birge_sponer:
            found["birge-sponer"] = partial(lines.birge_sponer, fit, experiment.units.energy)
    if lsq:
        found["lsq-convergence"] = partial(
            misfits.convergence, lsq, experiment.lsq.iterations, improved
        )
        for kind in ("dirichlet", "neumann"):
            count = experiment.lsq.eigenvalues
            found[f"lsq-{kind}"] = partial(misfits.eigenvalue_fit, lsq, kind, count)
    if curves := experiment.slot(INPUTS).value:
        found["error-against-inputs"] = partial(errors.against_inputs, curves)
    if raised := experiment.slot(ORDERS).value:
        found["rounding"] = partial(errors.against_orders, raised, experiment.settings.digits)
    return found
