"""Usage: compare.py RELEASED TODAY

Fails unless today's JSON or CSV has every key or column of the released file, the columns in the
same order, and the same answers. The way to an answer may change, so that is not compared.
"""

import csv
import json
import sys

TOLERANCE = 1e-5  # relative to max(1, size)
OF_THE_WAY = {"method", "bits", "iterations", "evaluations", "seconds", "message",
              "notes", "remarks", "right_digits"}


def require(condition, complaint):
    if not condition:
        sys.exit(f"{sys.argv[1]}: {complaint}")


def compare(old, new, place, values=True):
    """Without `values`, only the keys and the kinds of what they hold."""
    if new is None and not values:
        return
    require(old is None or type(old) is type(new), f"{place} was {old!r}, and is {new!r}")
    if isinstance(old, dict):
        for key in old:
            require(key in new, f"{place}.{key} is no longer written")
            if key == "trace":
                compare(old[key][0], new[key][0], f"{place}.trace", values=False)
            else:
                compare(old[key], new[key], f"{place}.{key}", values and key not in OF_THE_WAY)
    elif values and isinstance(old, list):
        require(len(old) == len(new), f"{place} had {len(old)} items, and has {len(new)}")
        for k, pair in enumerate(zip(old, new)):
            compare(*pair, f"{place}[{k}]")
    elif values:
        near = isinstance(old, float) and abs(old - new) <= TOLERANCE * max(1, abs(old))
        require(near or old == new, f"{place} was {old!r}, and is {new!r}")


def read_json(path):
    with open(path, encoding="utf-8") as file:
        return [json.loads(line, parse_int=float) for line in file]


def field_value(field):
    try:
        return float(field)
    except ValueError:
        return field or None


def read_csv(path):
    with open(path, encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return header, [dict(zip(header, map(field_value, row))) for row in rows]


def main(released, today):
    if not released.endswith(".csv"):
        compare(read_json(released), read_json(today), "results")
        return
    (old_header, old), (new_header, new) = read_csv(released), read_csv(today)
    kept = [column for column in new_header if column in old_header]
    require(kept == old_header, f"the columns were {old_header}, and are {new_header}")
    is_trace = "iteration" in old_header
    compare(old, new, "rows", values=not is_trace)


if __name__ == "__main__":
    main(*sys.argv[1:])
