"""Runs what the README and the docs tell a reader to type: run_docs.py FOLDER, after the program is built in build/.

The C++ blocks of a page run in order, each seeing the names of those before it and of given.hpp. A block with a
`main` is a program of its own, and the README's first is the main.cpp of every build line and CMake block. A line that
calls the flipq program reads files that are not here, so only its options are looked up.
"""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build/bin/flipq"
FEEDS = ["-DFLIPQ_WITH_EXPAT=1", "-larchive", "-lz", "-lcctz", "-lsimdjson", "-lexpat"]


@dataclass(frozen=True)
class Block:
    page: Path
    line: int
    language: str
    text: str


def blocks_of(page: Path) -> list[Block]:
    text = page.read_text(encoding="utf-8")
    return [Block(page, text.count("\n", 0, found.start(2)) + 1, found[1], found[2])
            for found in re.finditer(r"^```(\w*)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)]


def run(command: list[str], folder: Path, home: Path | None = None) -> None:
    print("+", *command, flush=True)
    subprocess.run(command, cwd=folder, check=True, env={**os.environ, "HOME": str(home or Path.home())})


def is_program(block: Block) -> bool:
    return "int main(" in block.text


def one_program(blocks: list[Block]) -> str:
    """All the blocks in one unit, so that the headers are compiled once."""
    include = re.compile(r"^#include .*$", re.MULTILINE)
    includes = [line for block in blocks for line in include.findall(block.text)]

    def placed(block: Block) -> str:
        return f'#line {block.line} "{block.page}"\n{include.sub("", block.text)}'

    parts = [placed(block) for block in blocks if is_program(block)]
    for page in dict.fromkeys(block.page for block in blocks):
        steps = [placed(block) for block in blocks if block.page == page and not is_program(block)]
        parts.append("void main() {\n" + "".join("{\n" + step for step in steps) + "}" * len(steps) + "}\n")
    bodies = [f"namespace part_{i} {{\n{part.replace('int main()', 'void main()')}}}" for i, part in enumerate(parts)]
    calls = "".join(f"part_{i}::main();" for i in range(len(parts)))
    return "\n".join([*includes, '#include "given.hpp"', *bodies, f"int main() {{ write_given_files(); {calls} }}\n"])


def run_cpp(blocks: list[Block], folder: Path) -> None:
    (folder / "snippets.cpp").write_text(one_program(blocks), encoding="utf-8")
    compiler = ["ccache", "clang++"] if shutil.which("ccache") else ["clang++"]
    run([*compiler, "-std=c++20", "-Werror", f"-I{ROOT}/include", f"-I{ROOT}/tests/docs", "-isystem",
         "/usr/include/eigen3", FEEDS[0], "-c", "snippets.cpp", "-o", "snippets.o"], folder)
    run(["clang++", "-pthread", "snippets.o", *FEEDS[1:], "-o", "snippets"], folder)
    run(["./snippets"], folder)


def check_options(block: Block) -> None:
    for line in block.text.replace("\\\n", " ").splitlines():
        if call := re.search(r"^(?:build/bin/)?flipq (\w+)([^#|]*)", line):
            known = subprocess.run([PROGRAM, call[1], "--help"], capture_output=True, text=True, check=True).stdout
            for option in set(re.findall(r"--[\w-]+", call[2])) - set(re.findall(r"--[\w-]+", known)):
                sys.exit(f"{block.page}:{block.line}: flipq {call[1]} has no {option}")


def run_build_lines(block: Block, folder: Path, done: set[str]) -> None:
    """Those with a main.cpp run beside it, and the rest in the checkout. CI's stage `test` is the test command."""
    lines = [line.split(" #")[0].strip() for line in block.text.replace("\\\n", " ").splitlines()]
    lines = [line for line in lines if re.match(r"g\+\+|cmake|cpack|export|\./|sh cmake/run.sh demo", line)]
    if lines := [line for line in lines if line not in done or "main.cpp" in block.text]:
        done.update(lines)
        run(["bash", "-ec", "\n".join(lines)], folder if "main.cpp" in block.text else ROOT, home=folder)


def run_cmake(block: Block, folder: Path) -> None:
    commit = subprocess.run(["git", "rev-parse", "HEAD"], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    text = block.text.replace("<flipq's URL>", ROOT.as_uri()).replace("<a tag or commit>", commit.strip())
    (folder / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.21)\nproject(mine CXX)\nadd_executable(my_program main.cpp)\n{text}")
    run(["cmake", "--fresh", "-S", ".", "-B", "mine", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={folder}/.local"], folder)
    run(["cmake", "--build", "mine"], folder)
    run(["mine/my_program"], folder)


def main() -> None:
    folder = Path(sys.argv[1]).resolve() / "reader"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    blocks = [block for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] for block in blocks_of(page)]
    cpp = [block for block in blocks if block.language == "cpp"]
    run_cpp(cpp, folder)

    (folder / "flipq").symlink_to(ROOT)
    (folder / "main.cpp").write_text(next(filter(is_program, cpp)).text, encoding="utf-8")
    done: set[str] = set()
    for block in blocks:
        if block.language == "sh":
            check_options(block)
            run_build_lines(block, folder, done)
    for block in {block.text: block for block in blocks if block.language == "cmake"}.values():
        run_cmake(block, folder)


if __name__ == "__main__":
    main()
