"""Turn this folder's pages into the HTML that F1 opens. The build runs it."""

import re
import shutil
import sys
from html import escape
from pathlib import Path

import markdown

PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="color-scheme" content="light dark">
<title>{title}</title>
<style>
body {{ font: 15px/1.5 system-ui, sans-serif; max-width: 58em; margin: 2em auto; padding: 0 1em }}
img {{ max-width: 100% }}
table {{ border-collapse: collapse; margin: 1em 0 }}
th, td {{ border: 1px solid #8885; padding: .25em .6em; text-align: left; vertical-align: top }}
pre {{ background: #8882; padding: .7em; overflow: auto }}
</style>
</head>
<body>
<nav><a href="{index}">Graded Factors</a></nav>
{body}
</body>
</html>
"""


def render(source: Path, target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(source, target, ignore=shutil.ignore_patterns("*.md", "*.py", "__pycache__"))
    for page in source.rglob("*.md"):
        text, place = page.read_text("utf-8"), page.relative_to(source)
        body = markdown.markdown(text, extensions=["fenced_code", "tables", "toc"])
        body = re.sub(r'(href="[^":]+)\.md\b', r"\1.html", body)
        # Orange looks for each widget's link inside the element with this id.
        body = re.sub(
            r'<h2 id="widgets">(.*?</ul>)', r'<div id="widgets"><h2>\1</div>', body, flags=re.S
        )
        title = escape(text.partition("\n")[0].lstrip("# "))
        index = "../" * (len(place.parts) - 1) + "index.html"
        html = PAGE.format(title=title, index=index, body=body)
        (target / place).with_suffix(".html").write_text(html, "utf-8")


if __name__ == "__main__":
    render(Path(__file__).parent, Path(sys.argv[1]))
