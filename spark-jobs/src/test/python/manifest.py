"""One seeded list of events, and the list of the files that hold it. WrittenTables.java reads both."""
import csv
import pathlib
import random

ORIGIN = 1577836800  # 2020-01-01


class Manifest:
    def __init__(self, folder, rows):
        self.folder = pathlib.Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        draw = random.Random(27)
        # Each `energy` is exact in half precision. `fine` has all digits, so it cannot be compressed.
        events = [(draw.randrange(8, 908) / 8, draw.uniform(1, 100), ORIGIN + 3600 * i + draw.randrange(1, 3600),
                   draw.choice(["ge", "si", "crystal β with a long name"])) for i in range(rows)]
        self.energy, self.fine, self.time, self.detector = map(list, zip(*events))
        self.entries = []
        self._write("expected.tsv", events)

    def _write(self, name, rows):
        with open(self.folder / name, "w", newline="", encoding="utf-8") as out:
            csv.writer(out, delimiter="\t", lineterminator="\n").writerows(rows)

    def add(self, name, rows, columns="energy time detector", refusal="", tolerance=0):
        """Lists a file, with the columns that must be found or words of its refusal, and gives its path."""
        self.entries.append((name, rows, columns, refusal, tolerance))
        return str(self.folder / name)

    def close(self):
        self._write("manifest.tsv", self.entries)
