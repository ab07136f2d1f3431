"""However an instrument writes a spectrum, it gives the same lines."""

import gzip
import io
from itertools import groupby
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from gbm_core import InputError, ReadOptions, read_spectrum
from gbm_core.reading import EXAMPLES
from gbm_core.spectra import MOST_POINTS, assign, holds_spectrum, parse_spectrum
from gbm_core.spectra.jcamp import jcamp_points
from tests.support.spectra import as_text, simulated

SPECTRUM, _ = simulated(span=(2740, 3020))
X, A = SPECTRUM.wavenumber, SPECTRUM.absorbance
COUNTS = np.round(A * 1e5).astype(int).tolist()
HCL = ReadOptions(molecule="HCl")


def table(x, y, row="{:.7f},{:.5f}", above="", below=""):
    return above + "\n".join(map(row.format, x, y)) + "\n" + below


def jcamp(rows, form="XYDATA=(X++(Y..Y))", count=None):
    return (
        "##TITLE=gas cell\n##JCAMP-DX=4.24 $$ a remark\n##XUNITS=1/CM\n##YUNITS=ABSORBANCE\n"
        f"##XFACTOR=1\n##YFACTOR=1E-5\n##FIRSTX={X[0]}\n##LASTX={X[-1]}\n"
        f"##NPOINTS={count or len(X)}\n##{form}\n" + "\n".join(rows) + "\n##END=\n"
    )


def lettered(number, plus, minus=""):
    first, *rest = str(abs(number))
    return (plus if number >= 0 else minus)[int(first)] + "".join(rest)


def squeezed(number):
    return lettered(number, "@ABCDEFGHI", "@abcdefghi")


def differences(numbers):
    runs = [(step, len(list(run))) for step, run in groupby(np.diff(numbers).tolist())]
    return squeezed(numbers[0]) + "".join(
        lettered(step, "%JKLMNOPQR", "%jklmnopqr") + (lettered(n, " STUVWXYZs") if n > 1 else "")
        for step, n in runs
    )


def rows(write, overlap=0):
    return [f"{X[at]}{write(COUNTS[at : at + 10 + overlap])}" for at in range(0, len(X), 10)]


def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [("Wavenumber", "Absorbance"), *zip(X, A, strict=True)]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


FILES = {
    "bare": table(X, A),
    "falling, under a preamble": table(
        X[::-1], A[::-1], above="Sample 5, 2019\n400,4000\ncm-1,A\n"
    ),
    "with a footer": table(X, A, "{:.3f}\t{:.4E}", "XUNITS\t1/CM\nXYDATA\n", "\nLaser\t633 nm\n"),
    "decimal commas": table(X, A, "{:.3f};{:.5f}").replace(".", ","),
    "decimal commas and spaces": table(X, A, " {:.3f}  {:.5f}").replace(".", ","),
    "quoted thousands": table(X, A, '"{:,.3f}","{:.5f}"'),
    "counted rows": "\n".join(f"{n},{x},{y}" for n, (x, y) in enumerate(zip(X, A, strict=True))),
    "the axis second": table(A, X, "{:.5f},{:.3f}"),
    "a workbook": workbook(),
    "per cent": table(X, 100 * 10**-A, above="cm-1,%T\n"),
    "unnamed transmittance": table(X, 10**-A),
    "nm": table(1e7 / X, A, above="Wavelength (nm),Abs\n"),
    "unnamed nm": table(1e7 / X, A),
    "unnamed µm": table(1e4 / X, 10**-A),
    "UTF-16": table(X, A).replace("\n", "\r\n").encode("utf-16"),
    "packed": gzip.compress(table(X, A).encode()),
    "JCAMP, plain": jcamp(rows(lambda ys: "".join(f" {y}" for y in ys))),
    "JCAMP, signed": jcamp(rows(lambda ys: "".join(f"{y:+}" for y in ys))),
    "JCAMP, squeezed": jcamp(rows(lambda ys: "".join(map(squeezed, ys)))),
    "JCAMP, differences": jcamp(rows(differences, overlap=1)),
    "JCAMP, pairs": jcamp(map("{}, {};".format, X, COUNTS), "XYPOINTS=(XY..XY)"),
}


@pytest.mark.parametrize("name", FILES)
def test_each_form_gives_the_same_lines(name):
    assert holds_spectrum(FILES[name])
    found, plain = parse_spectrum(FILES[name], HCL).lines, assign(SPECTRUM, "HCl").lines
    assert [line[2:] for line in found] == [line[2:] for line in plain]
    assert [line.position for line in found] == pytest.approx([p.position for p in plain], abs=2e-3)


def test_repeats_in_jcamp_count_values_and_differences():
    text = jcamp(["1 A0TJ2U%T", "8 D6b?"], count=9)
    assert (jcamp_points(text, 100).y * 1e5).round().tolist() == [10, 10, 22, 34, 46, 46, 46, -2]


def test_a_guessed_unit_is_a_warning_and_air_shifts_the_lines(tmp_path):
    (path := tmp_path / "gas.txt").write_text(FILES["unnamed nm"])
    with pytest.warns(UserWarning, match="read as nm|as in vacuum") as said:
        vacuum = read_spectrum(path, "HCl")
    air = read_spectrum(path, "HCl", energy_unit="nm", wavelengths="air")
    assert len(said) == 2 and not air.warnings
    assert vacuum.lines[0].position / air.lines[0].position == pytest.approx(1.000273, abs=2e-6)


def test_no_table_of_levels_or_of_a_potential_is_a_spectrum():
    files = [
        *(Path(__file__).parents[2] / "files").rglob("*.*"),
        *(e.path for e in EXAMPLES.values()),
    ]
    assert not [path.name for path in files if holds_spectrum(path.read_bytes())]
    for count in (300, 3000):
        r = np.linspace(0.5, 12, count)
        assert not holds_spectrum(table(r, 4e4 * (1 - np.exp(1.3 - r)) ** 2))
        assert not holds_spectrum(table(r, 2 * r - 1 / r))
    assert not holds_spectrum(
        "\n".join(f"{n},{l},{n + l / 7}" for n in range(40) for l in range(9))
    )


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (as_text(SPECTRUM), ReadOptions(), "name the molecule"),
        (as_text(SPECTRUM), ReadOptions(molecule="HCl", energy_unit="eV"), "cm.-1, nm, µm"),
        ("1,2\n3,4\n", HCL, "holds no spectrum"),
        (FILES["JCAMP, plain"][:5000], HCL, "cut short: it has"),
        (jcamp(["1 A0J", "2 A5J"]), HCL, "check after point 2"),
        (jcamp(["1 A0s99999999999"]), HCL, "more than 1,000,000 points"),
        (jcamp(["1 J5"]), HCL, "damaged"),
        (jcamp(["1,2"], "PEAK TABLE=(XY..XY)"), HCL, "whole spectrum"),
        ("1,2\n" * (MOST_POINTS + 10_000), HCL, "more than 1,000,000 points"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_what_cannot_be_read_gets_a_sentence(content, options, words):
    with pytest.raises(InputError, match=words):
        parse_spectrum(content, options)
