"""How long the readers take to refuse files at the size limit."""

import gzip
import random
import time

from gbm_core import InputError, ReadOptions, parse_levels, parse_table
from gbm_core.export.table import Table
from gbm_core.reading import MAX_BYTES


def _files():
    draw = random.Random(0)

    def repeated(row, head=""):
        return (head + row * (MAX_BYTES // len(row))).encode()[:MAX_BYTES]

    def words(width):
        return " ".join("".join(draw.choices("abcdefgEnl", k=4)) for _ in range(width)) + "\n"

    def numbers(drawn, low, high, width=14):
        return " ".join(f"{drawn(low, high):.3g}" for _ in range(width)) + f" {draw.random():.3f}\n"

    return {
        "random bytes": draw.randbytes(MAX_BYTES),
        "one line": repeated("1,"),
        "comments": repeated("# " + words(60)),
        "prose": repeated("".join(words(5) for _ in range(5000))),
        "prose under a header": repeated("".join(words(8) for _ in range(5000)), "n l E\n"),
        "random digits": "".join(draw.choices("0123456789 ." * 5 + "\n", k=MAX_BYTES)).encode(),
        "small whole numbers": repeated("".join(numbers(draw.randint, 0, 2) for _ in range(999))),
        "100 columns": repeated("".join(numbers(draw.uniform, 0, 9, 99) for _ in range(99))),
        "names of isotopologues": repeated("".join(f"{n}C 16O\n" for n in range(999)), "v,J,E\n"),
        "too many points": repeated("1.00000000000 2.0000000000\n"),
        "100 MB, packed": gzip.compress(b"a" * 10**8, 1),
    }


def _seconds(work, data):
    start = time.process_time()
    work(data)
    return time.process_time() - start


def _refused(read):
    def work(data):
        try:
            read(data)
        except InputError:
            return
        raise AssertionError("The junk was read.")

    return work


def measure() -> list[Table]:
    files = _files()
    readers = lambda data: parse_levels(data, ReadOptions(mass="1 u")), parse_table
    floor = _seconds(lambda data: [x.split() for x in data.decode().split("\n")], files["prose"])
    rows = []
    for name, data in files.items():
        times = [_seconds(_refused(read), data) for read in readers]
        rows.append((name, *(round(t, 2) for t in times), round(max(times) / floor, 1)))
    method = (
        f"Processor time for files of 5 MB; the aim is 2 s. The floor, {floor:.2f} s, is to split "
        "the prose into words."
    )
    columns = "file", "as levels (s)", "as V(r) (s)", "the slower, in floors"
    return [Table("junk", "Refusing junk", columns, rows, method)]
