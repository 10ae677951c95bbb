"""Sphinx's settings. From the top folder, run `sphinx-build -W -c docs . docs/_build/html`.

The source folder is the whole clone, so a relative link means the same on the site as in Markdown.
"""

import re
import shutil
import sys
from pathlib import Path

from docutils import nodes
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.util.logging import getLogger
from sphinx.util.matching import patfilter

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT), str(ROOT / "docs" / "site")]

project = html_title = "reffr"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.linkcode", "docstrings", "source_pages"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/api/*.rst", "notebooks/*.ipynb"]
exclude_patterns = [".*", "**/.*", "docs/_build"]

myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_space = myst_dmath_allow_digits = False  # so that "$5 or $6" is no formula
myst_heading_anchors = 4
nb_execution_mode = "off"

autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_inherit_docstrings = False
autodoc_preserve_defaults = True
autodoc_typehints = "none"
add_module_names = False
toc_object_entries_show_parents = "hide"

smartquotes = False  # a quoted option must be fit to copy
html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["site/site.css"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = False

# LaTeX commands that docutils knows only in another spelling.
SYNONYMS = {r"\dots": r"\ldots", r"\lt": "<", r"\gt": ">"}

# The sidebar. A page goes under the first pattern that it matches, so a new one needs no entry.
SECTIONS = {
    "The paper": "docs/idea docs/theory docs/theorems docs/map docs/errata docs/exper* docs/beyond",
    "Notebooks": "notebooks/*",
    "Your own code": "docs/*check*",
    "Your own table": "docs/classifying docs/learners docs/deciding docs/exporting",
    "API": "docs/reference docs/api/reffr docs/api/*",
    "More": "docs/*",
}


def add_sidebar(app, docname, source):
    """Append the table of contents to the README, which stays plain Markdown on disk."""
    if docname != root_doc:
        return
    left = sorted(app.env.found_docs)
    for caption, patterns in SECTIONS.items():
        pages = dict.fromkeys(page for p in patterns.split() for page in patfilter(left, p))
        left = [page for page in left if page not in pages]
        source[0] += "\n".join(
            ["\n```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```"]
        )


def write_formula(translator, node):
    """Write a formula as MathML, which a browser draws with no script and no network."""
    is_block = isinstance(node, nodes.math_block)
    latex = re.sub(r"\\[a-z]+", lambda name: SYNONYMS.get(name[0], name[0]), node.astext())
    try:
        mathml = tex2mathml(latex, as_block=is_block)
    except MathError as error:
        getLogger(__name__).warning("%s In the formula %s", error, latex, location=node)
        raise nodes.SkipNode from None
    mathml = re.sub(r"<mo[^>]*>_</mo>", '<mo class="bar"></mo>', mathml)  # see site.css
    translator.body.append(f'<div class="formula">{mathml}</div>' if is_block else mathml)
    raise nodes.SkipNode


def add_index_page(app, error):
    """Copy the front page to the name that browsers and servers look for."""
    if error is None and app.builder.name == "html":
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    # The README is read at every build, because its sidebar must list any new page.
    app.connect("env-get-outdated", lambda *_: [root_doc])
    app.connect("source-read", add_sidebar)
    app.connect("build-finished", add_index_page)
