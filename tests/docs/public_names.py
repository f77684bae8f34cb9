"""Fails if a public header declares a name that the reference does not have. It leans on clang-format's layout."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DECLARATIONS = [re.compile(pattern) for pattern in (
    r"^ {0,2}(?:struct|class|enum class|concept|using) (\w+)\b(?!::)",
    r"^ {0,2}(?!return|throw|friend|template|requires|static_assert)[\w\[][^(=]*[ &*](\w+)\(",
    r"^ {0,2}(?!return|throw|friend|template)\w[^(=]*[ &*](\w+)(?: =|\{|;)",
    r"^ {2}(\w+),$",
)]


def public_lines(header: Path) -> Iterator[str]:
    text = re.sub(r" *//.*", "", header.read_text(encoding="utf-8").replace("}  // namespace detail", "@"))
    text = re.sub(r"^namespace [\w:]*detail[\w:]* \{.*?^@", "", text, flags=re.MULTILINE | re.DOTALL)
    text = re.sub(r"^ private:.*?^\};", "};", text, flags=re.MULTILINE | re.DOTALL)
    in_type = False
    for line in text.splitlines():
        if line[:1].isalpha() or line[:1] in ("}", "["):
            in_type = line.startswith(("struct", "class", "enum"))
            yield line
        elif in_type:
            yield line


def main() -> int:
    reference = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`]+`", (ROOT / "docs/api.md").read_text("utf-8")))))
    missing = 0
    for header in sorted(ROOT.glob("include/flipq/**/*.hpp")):
        if "detail" in header.relative_to(ROOT).parts:
            continue
        found = (pattern.match(line) for line in public_lines(header) for pattern in DECLARATIONS)
        if names := {match[1] for match in found if match and not match[1].endswith("_")} - reference - {"operator"}:
            print(f"docs/api.md lacks these names of {header.relative_to(ROOT)}:", *sorted(names))
            missing += 1
    return int(missing > 0)


if __name__ == "__main__":
    sys.exit(main())
