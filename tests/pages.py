"""Follow a page of the docs as a reader would: `python pages.py PAGE FOLDER`.

A block with a title is saved under that name, and `sh` blocks are run. The untitled `python` blocks run together, as
one script. A `text` block must appear in what the commands before it printed.
"""

import re
import subprocess
import sys
from pathlib import Path

_BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
_GIVES_A_VERDICT = ("hazgraph assess", "hazgraph report")


def _run(command, folder):
    done = subprocess.run(command, shell=True, cwd=folder, capture_output=True, text=True, encoding="utf-8")
    allowed = (0, 1) if command.startswith(_GIVES_A_VERDICT) else (0,)
    assert done.returncode in allowed, f"{command}\n{done.stdout}\n{done.stderr}"
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout


def follow(page, folder, run=_run):
    """Returns the number of commands and scripts that ran."""
    printed, script, count = "", [], 0
    for language, title, body in _BLOCK.findall(Path(page).read_text("utf-8")):
        if title:
            Path(folder, title).write_text(body, "utf-8")
        elif language == "python":
            script.append(body)
        elif language == "sh":
            commands = body.replace("\\\n", " ").splitlines()
            printed = "".join(run(command, folder) for command in commands)
            count += len(commands)
        elif language == "text" and printed:
            assert all(line in printed for line in body.splitlines()), f"{body}\nis not in\n{printed}"
    if script:
        Path(folder, "page_script.py").write_text("\n".join(script), "utf-8")
        run("python page_script.py", folder)
    return count + bool(script)


if __name__ == "__main__":
    print(f"{follow(*sys.argv[1:])} commands ran as written")
