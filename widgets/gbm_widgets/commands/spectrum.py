"""What `gbm-explorer reconstruct` adds for a spectrum."""

from gbm_core import ReadOptions
from gbm_core.spectra import Assignment, parse_spectrum


def assigned(content: bytes, options: ReadOptions, renumber: int | None) -> Assignment:
    assignment = parse_spectrum(content, options)
    return assignment.renumbered(renumber) if renumber else assignment


def assignment_as_data(*assignments: Assignment) -> dict[str, object]:
    lines = [
        {
            "position": line.position,
            "uncertainty": line.sigma,
            "isotopologue": line.isotopologue.name,
            "v_upper": line.upper[0],
            "J_upper": line.upper[1],
            "v_lower": line.lower[0],
            "J_lower": line.lower[1],
        }
        for assignment in assignments
        for line in assignment.lines
    ]
    unassigned = [peak for assignment in assignments for peak in assignment.unassigned]
    return {"assignment": lines, "unassigned": unassigned}
