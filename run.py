"""Set up a private environment in .venv, then run a command in it. Needs only Python 3.11+.

python run.py solve panels     any hfs-evo command
python run.py test             the tests; further arguments go to pytest
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("HFS_EVO_VENV") or ROOT / ".venv").resolve()
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def install(extra: str) -> None:
    """Install the project with an extra, unless that was done for these requirements."""
    recipe = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [ENVIRONMENT / f"installed-{name}" for name in (extra, "dev")]
    if PYTHON.exists() and any(stamp.is_file() and stamp.read_text() == recipe for stamp in stamps):
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", file=sys.stderr)
    pip = [PYTHON, "-m", "pip", "--disable-pip-version-check"]
    if not PYTHON.exists() or subprocess.run([*pip, "-V"], capture_output=True).returncode:
        try:
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Cannot make the environment: {error}\nOn Debian, install python3-venv.")
    if subprocess.run([*pip, "install", "--quiet", "-e", f".[{extra}]"], cwd=ROOT).returncode:
        sys.exit("The installation failed. Mend what pip reports above, and run this again.")
    stamps[0].write_text(recipe)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"hfs_evo needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if not arguments:
        sys.exit(__doc__)
    testing = arguments[0] == "test"
    install("dev" if testing else "all")
    command = ["pytest", *arguments[1:]] if testing else ["hfs_evo", *arguments]
    # Ctrl-C reaches the command too, which needs time to write its best schedule.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run([PYTHON, "-m", *command], cwd=ROOT if testing else None).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
