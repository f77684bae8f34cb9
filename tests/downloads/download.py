"""A folder of files, and the program that the environment variable FLIPQ names, run in it."""
import csv
import io
import os
import subprocess
import tempfile
import unittest
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


def zipped(files: dict[str, str | bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


@dataclass
class Outcome:
    status: int
    messages: str
    rows: list[dict[str, str]]

    def pick_ups(self) -> dict[tuple[str, str], int]:
        """By unit and the start of the window, where there are any."""
        return {(row["unit"], row["window"][:5]): int(row["pick_ups"]) for row in self.rows if row["pick_ups"] != "0"}

    def total(self, column: str) -> int:
        return sum(int(row[column]) for row in self.rows)

    def values(self, column: str) -> set[str]:
        return {row[column] for row in self.rows}


class DownloadTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name: str, content: str | bytes) -> str:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def estimate(self, *arguments: str, piped: bytes = b"", before: Callable[[], None] | None = None) -> Outcome:
        command = [os.environ["FLIPQ"], "estimate", *arguments, "--threads", "2", "--output", "-"]
        done = subprocess.run(command, cwd=self.folder, input=piped, capture_output=True, preexec_fn=before)
        return Outcome(done.returncode, done.stderr.decode(), list(csv.DictReader(io.StringIO(done.stdout.decode()))))

    def expect(self, outcome: Outcome, status: int, *phrases: str) -> Outcome:
        self.assertEqual(outcome.status, status, outcome.messages)
        for phrase in phrases:
            self.assertIn(phrase, outcome.messages)
        return outcome
