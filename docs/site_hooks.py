"""Adds what lies outside docs/ to the site: the references, and the sources that it links to."""

import ast
import os
import re
from collections.abc import Iterator
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
LINK_UPWARDS = re.compile(r"\]\((\.\./[^)#]*)\)")


def entries_of(node: ast.AST, prefix: str) -> Iterator[str]:
    """A public function or class, with its signature and its docstring."""
    if not isinstance(node, ast.FunctionDef | ast.ClassDef) or node.name.startswith("_"):
        return
    yield f"{'##' if prefix == 'throng.' else '###'} {prefix}{node.name}"
    if isinstance(node, ast.FunctionDef) and not node.decorator_list:
        yield f"```python\n{node.name}({re.sub('^self(, )?', '', ast.unparse(node.args))})\n```"
    yield ast.get_docstring(node) or ""
    if isinstance(node, ast.ClassDef):
        for member in node.body:
            yield from entries_of(member, f"{node.name}.")


def python_reference() -> str:
    package = ROOT / "python" / "throng"
    public = re.findall(r'^    "(\w+)",$', (package / "__init__.py").read_text(), re.MULTILINE)
    paths = [*package.glob("*.py"), *package.glob("_scripts/*.py")]
    nodes = [node for path in paths for node in ast.parse(path.read_text()).body]
    named = {getattr(node, "name", ""): node for node in nodes}
    entries = (
        text for name in public if name in named for text in entries_of(named[name], "throng.")
    )
    return "\n\n".join(["# Python reference", *entries])


def outside(page: File, link: str) -> Path | None:
    target = (DOCS / page.src_uri).parent.joinpath(link).resolve()
    return None if target.is_relative_to(DOCS) else target


def listing_of(target: Path) -> str:
    """A link to something that does not exist fails here."""
    paths = (
        sorted(path for path in target.iterdir() if path.is_file()) if target.is_dir() else [target]
    )
    languages = {".cpp": "cpp", ".hpp": "cpp", ".py": "python"}
    return "\n\n".join(
        f"# {path.relative_to(ROOT)}\n\n"
        f"````{languages.get(path.suffix, '')}\n{path.read_text()}````"
        for path in paths
    )


def page_for(target: Path) -> str:
    return f"source/{target.relative_to(ROOT)}.md"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    links = [
        outside(page, link)
        for page in files.documentation_pages()
        for link in LINK_UPWARDS.findall(page.content_string)
    ]
    for target in {link for link in links if link}:
        files.append(
            File.generated(
                config,
                page_for(target),
                content=listing_of(target),
                inclusion=InclusionLevel.NOT_IN_NAV,
            )
        )
    cpp = '# C++ reference\n\n<a href="reference/index.html">All signatures and contracts</a>'
    files.append(File.generated(config, "cpp-reference.md", content=cpp))
    files.append(File.generated(config, "python-reference.md", content=python_reference()))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    def relinked(link: re.Match[str]) -> str:
        target = outside(page.file, link[1])
        if target is None or page.file.generated_by:
            return link[0]
        return f"]({os.path.relpath(page_for(target), os.path.dirname(page.file.src_uri) or '.')})"

    return LINK_UPWARDS.sub(relinked, markdown)
