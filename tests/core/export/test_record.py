"""Records, links, snippets and CSV files."""

import base64
import csv
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gbm_core as gbm
from gbm_core import Experiment, InputError, Levels, Settings, read_record, write_record
from gbm_core.export.curves import write_curves
from gbm_core.export.link import read_link, write_link
from gbm_core.export.record import from_data, to_data
from gbm_core.export.snippet import write_snippet
from gbm_core.paper.closures import CLOSURES

STORED = Path(__file__).parents[2] / "stored"
HOSTILE = "'''\"\nimport os; 1/0 #\r=cmd(),=1+1 <img src=x>"
RADII = np.linspace(0.1, 12, 60)
SOURCES = [
    gbm.model("kratzer", D=3.14159),
    gbm.parse_formula("-lambda/r + b*r").with_values(b=0.3),
    gbm.tabulated(RADII, RADII - 1 / RADII),
    gbm.example("bottomonium"),
    Levels(gbm.example("hydrogen").rows, gbm.Units("cm^-1"), HOSTILE, [HOSTILE], HOSTILE),
    lambda r: r**3,
]
RUNS = st.builds(
    Experiment,
    st.sampled_from(SOURCES),
    st.builds(
        Settings,
        depth=st.integers(1, 10),
        closure=st.sampled_from(["auto", *CLOSURES]),
        pade=st.sampled_from([None, (0, 3), (1, 5)]),
        regular_origin=st.booleans(),
    ),
    off=st.sets(st.sampled_from([(2, 0), (0, 4), (0, 1)]), max_size=1),
    noise=st.sampled_from([0, 1e-4, 1 / 300]),
    seed=st.integers(0, 999),
)
JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=6,
)
seeded = settings(max_examples=40, derandomize=True, deadline=None)


def numbers(result):
    return str(result.failure) if result.failure else result.potential.tobytes()


@seeded
@given(RUNS)
def test_records_and_links_give_the_same_state_and_numbers(run):
    for again in (read_record(write_record(run)), read_link(write_link(run, "http://127.0.0.1/"))):
        assert to_data(again) == to_data(run)
        assert numbers(again.result) == numbers(run.result)


@seeded
@given(RUNS.filter(lambda run: not run.result.failure))
def test_the_snippet_gives_the_same_numbers(run):
    names = {}
    exec(write_snippet(run), names)
    assert numbers(names["result"]) == numbers(run.result)


def test_a_record_states_what_a_report_needs():
    record = json.loads(write_record(Experiment(gbm.example("bottomonium"), seed=3)))
    assert {"format_version", "package_version", "checksum"} <= record.keys()
    report = record["report"]
    assert (report["units"]["energy"], report["ladder_depth"], report["seeds"]["noise"]) == (
        "MeV",
        2,
        3,
    )
    assert (report["closure"], report["differentiator"]) == ("interpolation", "exact")
    assert report["approximants"][0]["inversion"] == "residues"
    assert (len(report["levels"]), len(report["filter_rules"])) == (8, 3)


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.name)
def test_what_users_stored_still_opens_whole(path):
    stored = json.loads(path.read_bytes())
    link = path.with_suffix(".link").read_text()
    for run in (read_record(path.read_bytes()), read_link(link)):
        assert to_data(run) == stored["input"]
        if run.method == "gbm":
            assert run.result.window == pytest.approx(stored["report"]["window"], rel=1e-6)


@pytest.mark.parametrize("kind", ["levels", "table"])
def test_a_guessed_mass_is_still_a_guess_in_a_record_a_link_and_a_snippet(kind):
    run = read_record((STORED / f"v2-{kind}.json").read_bytes())
    exec(write_snippet(run), names := {})
    for again in (run, read_link(write_link(run)), names["run"]):
        assert again.levels == run.levels
        assert "No reduced mass" in again.levels.units.warnings[0]


def test_version_2_holds_what_else_is_known():
    levels = read_record((STORED / "v2-levels.json").read_bytes()).levels
    assert (levels.threshold, levels.bond_length) == (9, (1.67, 0.02))
    assert (levels.last_digit((0, 0)), levels[1, 0]) == (0.001, 3.55)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_record_survives_being_saved_again(encoding):
    run = Experiment(SOURCES[3])
    resaved = json.dumps(json.loads(write_record(run)), sort_keys=True).replace(".0,", ",")
    assert read_record(resaved.encode(encoding)) == run


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-40], "cut short"),
        (lambda text: text.replace("9460.4", "9460.5"), "checksum"),
        (lambda text: text.replace('"format_version": 3', '"format_version": 4'), "Upgrade"),
        (lambda _: '{"format": "other"}', "not a run record"),
        (lambda _: "[" * 100_000, "damaged"),
        (lambda _: " " * 6_000_000, "5 MB"),
    ],
)
def test_a_damaged_record_gets_its_cause(damage, cause):
    with pytest.raises(InputError, match=cause):
        read_record(damage(write_record(Experiment(SOURCES[3]))))


def test_damaged_and_oversized_links_are_refused():
    link = write_link(Experiment(SOURCES[0]))
    bomb = base64.urlsafe_b64encode(zlib.compress(b" " * 20_000_000 + b"{}")).decode()
    for damaged in (link[:-20], link[:40] + link[44:], "?state=", "1.é.z", f"1.{bomb}.z"):
        with pytest.raises(InputError, match="damaged"):
            read_link(damaged)
    many = Levels({(n, l): np.sqrt(2 * n + np.pi * l) for n in range(90) for l in range(90)})
    with pytest.raises(InputError, match="record instead"):
        write_link(Experiment(many))


@settings(seeded, max_examples=300)
@given(st.sampled_from(SOURCES[:4]), st.data(), JUNK)
def test_any_content_gives_an_experiment_or_our_own_error(source, data, junk):
    state = part = to_data(Experiment(source))
    while True:
        key = data.draw(st.sampled_from(list(part) if isinstance(part, dict) else range(len(part))))
        if not (part[key] and isinstance(part[key], dict | list) and data.draw(st.booleans())):
            break
        part = part[key]
    part[key] = junk
    try:
        run = from_data(state, "link")
    except InputError as error:
        assert str(error).startswith("The link")
    else:
        assert to_data(read_record(write_record(run))) == to_data(run)


def test_curves_carry_units_and_keep_a_users_text_as_text():
    run = Experiment(SOURCES[4])
    comment, mass, header, *rows = csv.reader(write_curves(run).splitlines())
    assert comment[0].startswith("#") and mass == ["# reduced mass: 1 m_e"]
    assert not any(cell.lstrip().startswith("=") for cell in comment)
    assert header[:3] == ["r (angstrom)", "V_gbm (cm^-1)", "density_gbm (1/angstrom)"]
    assert [float(row[1]) for row in rows] == run.result.potential.tolist()


@pytest.mark.parametrize("kind", ["isotopologues", "bands"])
def test_a_stored_level_file_holds_what_its_record_does(kind):
    stored = read_record((STORED / f"v3-{kind}.json").read_bytes()).source
    assert gbm.parse_levels(STORED / f"v3-{kind}.csv").levels == stored
