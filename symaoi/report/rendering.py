"""The Jinja environments: LaTeX with `<< >>` and `<% %>`, and HTML with the usual marks."""

import traceback
from pathlib import Path
from typing import Any

import jinja2

from symaoi.errors import InputError
from symaoi.files import decode

_OURS = Path(__file__).parent / "templates"


def environment(folder: str, *, html: bool, **filters: Any) -> jinja2.Environment:
    def source(name: str) -> tuple[str, str, None] | None:
        """A user's template comes first; `symaoi/NAME` is always ours, so that theirs can extend it."""
        places = (
            [_OURS / name[7:]]
            if name.startswith("symaoi/")
            else [*([Path(folder, name)] if folder else []), _OURS / name]
        )
        found = next((place for place in places if place.is_file()), None)
        return (decode(found.read_bytes()), str(found), None) if found else None

    marks: dict[str, Any] = {
        f"{kind}_{end}_string": mark
        for kind, pair in (("variable", "<< >>"), ("block", "<% %>"), ("comment", "<# #>"))
        for end, mark in zip(("start", "end"), pair.split())
    }
    made = jinja2.Environment(
        loader=jinja2.FunctionLoader(source),  # type: ignore[arg-type]
        autoescape=html, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True,
        keep_trailing_newline=True, **({} if html else marks),
    )  # fmt: skip
    made.filters |= filters
    return made


def render(made: jinja2.Environment, name: str, **values: Any) -> str:
    try:
        return made.get_template(name).render(**values)
    except jinja2.TemplateSyntaxError as error:
        raise InputError(error.message or "bad template", error.filename, error.lineno) from None
    except InputError:
        raise
    except Exception as error:
        frames = [each for each in traceback.extract_tb(error.__traceback__) if each.filename.endswith(".j2")]
        if not frames or Path(frames[-1].filename).parent == _OURS:
            raise
        raise InputError(f"{type(error).__name__}: {error}", frames[-1].filename, frames[-1].lineno) from None
