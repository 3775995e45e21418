"""`symaoi init`."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path
from urllib.parse import urlsplit

from symaoi.cli.common import note
from symaoi.errors import InputError

HELP = "start a project: a derivation, a paper that inputs it, and CI"
_FILES = {
    "example.py.in": "derivations/example.py",
    "paper.tex.in": "paper.tex",
    "pytest.ini.in": "pytest.ini",
    "symaoi.toml.in": "symaoi.toml",
    "workflow.yml.in": ".github/workflows/symaoi.yml",
    "README.md.in": "README.md",
    "requirements.txt.in": "requirements.txt",
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="it may exist; files that are there are left alone")
    parser.add_argument(
        "--source",
        metavar="URL",
        help="the git URL or path from which CI installs symaoi (default: where this copy came from)",
    )


def _source() -> str | None:
    """Where pip got this copy, without any password in the URL."""
    from importlib import metadata

    try:
        origin = json.loads(metadata.distribution("symaoi").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        return None
    if "url" not in origin:
        return None
    url = urlsplit(origin["url"])
    public = url._replace(netloc=url.netloc.rpartition("@")[2]) if url.scheme.startswith("http") else url
    address = origin["url"] if public == url else public.geturl()
    return f"git+{address}@{origin['vcs_info']['commit_id']}" if "vcs_info" in origin else address


def run(arguments: Namespace) -> int:
    folder = Path(arguments.folder)
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file, and a folder is needed", str(folder))
    source = " ".join((arguments.source or _source() or "./vendor/symaoi").split())
    for template, name in _FILES.items():
        text = (
            (Path(__file__).parents[1] / "starter" / template).read_text(encoding="utf-8").replace("@SOURCE@", source)
        )
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            with open(folder / name, "x", encoding="utf-8", newline="\n") as file:
                file.write(text)
            print(f"wrote {folder / name}")
        except FileExistsError:
            print(f"kept  {folder / name}, which is there already")
    if not source.startswith("git+") or source.startswith("git+file:"):
        note(f"requirements.txt installs symaoi from {source}; for GitHub Actions, put a git URL there")
    print(f"Next, in {folder}: pytest, then symaoi report --out reports, then pdflatex paper.tex")
    return 0
