"""A Sphinx extension that gives a page to each source file or folder that the site links to."""

import pkgutil
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.pycode import ModuleAnalyzer
from sphinx.util.osutil import relative_uri

ROOT = Path(__file__).resolve().parents[2]
LEXERS = {".py": "python", ".js": "javascript", ".json": "json", ".toml": "toml"}
UNLISTED = {".pickle", ".png", ".gif", ".xlsx", ".gz"}  # binary files


def page_of(app, path):
    """Return the name of the page that shows a file or a folder."""
    name = path.relative_to(ROOT).as_posix()
    if app.env.path2doc(path) in app.env.found_docs:
        return app.env.path2doc(path)
    return f"{name}/index" if path.is_dir() else name


def link_to_source_pages(app, doctree):
    """Point each link to a file or folder at its page. A dead link is left for MyST to report."""
    docname = app.env.docname
    linked = app.env.metadata[docname]["linked_paths"] = []
    kinds = (addnodes.download_reference, addnodes.pending_xref)
    for node in list(doctree.findall(lambda node: isinstance(node, kinds))):
        if node["reftype"] != "myst" or node["refdomain"]:  # it leads to a page already
            continue
        path = ((ROOT / docname).parent / node["reftarget"]).resolve()
        if path.exists() and path.suffix not in UNLISTED:
            linked.append(path)
            uri = relative_uri(docname, page_of(app, path) + ".html")
            node.replace_self(nodes.reference("", "", *node.children, refuri=uri, internal=True))


def locate_definition(domain, info):
    """Return the address of a definition's first line, as seen from a page in docs/api."""
    try:
        value = pkgutil.resolve_name(f"{info['module']}:{info['fullname']}")
    except AttributeError:  # a field with no default
        return None
    value = getattr(value, "fget", value)  # a property's function
    if getattr(value, "__qualname__", None) != info["fullname"]:  # a constant or a field
        return None
    module = ModuleAnalyzer.for_module(value.__module__)
    module.find_tags()
    _, line, _ = module.tags[value.__qualname__]
    return f"../../{Path(module.srcname).relative_to(ROOT).as_posix()}.html#line-{line}"


def collect_pages(app):
    """Yield a page for each module, for each linked path, and for all in a linked folder."""
    paths = set((ROOT / "reffr").rglob("*.py"))
    for metadata in app.env.metadata.values():
        for path in metadata.get("linked_paths", ()):
            paths.update(_with_contents(path))
    for path in sorted(paths):
        page, title = page_of(app, path), escape(path.relative_to(ROOT).as_posix())
        if page not in app.env.found_docs:
            body = _listing(app, path) if path.is_dir() else _highlighted(app, path)
            yield page, {"title": title, "body": f"<h1>{title}</h1>{body}"}, "page.html"


def _children(folder):
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    return [
        p
        for p in paths
        if not p.name.startswith((".", "__pycache__", "_build")) and p.suffix not in UNLISTED
    ]


def _with_contents(path):
    yield path
    for child in _children(path):
        yield from _with_contents(child)


def _listing(app, folder):
    uris = {
        p.name: relative_uri(page_of(app, folder), page_of(app, p) + ".html")
        for p in _children(folder)
    }
    items = (f'<li><a href="{escape(uri)}">{escape(name)}</a></li>' for name, uri in uris.items())
    return f"<ul>{''.join(items)}</ul>"


def _highlighted(app, path):
    text, lexer = path.read_text("utf-8"), LEXERS.get(path.suffix, "text")
    code = app.builder.highlighter.highlight_block(text, lexer, linenos="inline", linespans="line")
    return f'<div class="source-file highlight-{lexer}">{code}</div>'


def setup(app):
    app.config.linkcode_resolve = locate_definition
    app.connect("doctree-read", link_to_source_pages, priority=400)  # before files are copied
    app.connect("html-collect-pages", collect_pages)
