"""`usf-lab new`."""

import re
from pathlib import Path
from string import Template

import click

from ..plugins.registry import registry

TEMPLATES = Path(__file__).parents[1] / "templates"
NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([_-][A-Za-z0-9]+)*")


@click.command()
@click.argument("name")
def new(name: str) -> None:
    """Start a plugin project in a new folder NAME."""
    if not NAME.fullmatch(name) or name.lower() == "lab":  # usf_lab is our own module
        raise ValueError(
            f"{name!r} cannot name a backend; use letters, digits, - and _, as in my-lists"
        )
    if name in registry().structures:
        raise ValueError(
            f"the name {name!r} is already taken ({registry().structures[name].origin})"
        )
    folder = Path(name)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ValueError(f"{folder} already exists; choose another name, or move it away")
    words = re.split("[_-]", name.lower())
    module = "_".join(["usf", *words])  # the prefix keeps a name like "queue" from hiding a module
    title = "".join(word.capitalize() for word in words).removesuffix("Lists") + "Lists"
    files = {
        "pyproject.toml.txt": "pyproject.toml",
        "README.md.txt": "README.md",
        "backend.py.txt": f"{module}.py",
        "test.py.txt": f"test_{module}.py",
    }
    folder.mkdir(exist_ok=True)
    for template, file in files.items():
        text = Template((TEMPLATES / template).read_text(encoding="utf-8"))
        filled = text.substitute(name=name, module=module, title=title)
        (folder / file).write_text(filled, encoding="utf-8")
    click.echo(f"Wrote {folder}/. Put your structure in {folder / module}.py, and check it with:")
    click.echo(f"  usf-lab check --plugin {folder / module}.py")
