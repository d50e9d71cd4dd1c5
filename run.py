"""Set up .venv if need be, then run HenHaul.

python3 run.py          opens the dashboard
python3 run.py test     runs the tests; further arguments go to pytest
python3 run.py ARGS     is `henhaul ARGS`
"""

import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
WORKERS = ["-n", "2", "--maxschedchunk", "1"]  # one test at a time, as a few are long; `-n 0` after them wins


def install(*lists: str) -> None:
    """Install each list of requirements, unless this very list is installed already."""
    if not PYTHON.exists():
        print("Making .venv ...", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", str(VENV)], stdout=sys.stderr, check=True)
    for name in lists:
        wanted, stamp = (ROOT / name).read_bytes(), VENV / f"installed-{name}"
        if not stamp.exists() or stamp.read_bytes() != wanted:
            print(f"Installing {name}, which takes a minute or two ...", file=sys.stderr)
            pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
            subprocess.run([*pip, "-r", str(ROOT / name)], stdout=sys.stderr, check=True)
            stamp.write_bytes(wanted)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  (this file must run on older Pythons to say so)
        sys.exit("HenHaul needs Python 3.11 or newer.")
    testing = arguments[:1] == ["test"]
    try:
        install("requirements.txt", *["requirements-dev.txt"] * testing)
    except subprocess.CalledProcessError:
        sys.exit("The set-up failed; see the messages above. Check the network, delete .venv and try again.")
    command = [str(PYTHON), "-P", "-m", *(["pytest", *WORKERS, *arguments[1:]] if testing else ["henhaul", *arguments])]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    if testing:
        os.chdir(ROOT)
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is the child's to handle
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
