"""Set up .venv if need be, then run HenHaul.

python3 run.py          opens the dashboard
python3 run.py test     runs the tests; further arguments go to pytest
python3 run.py ARGS     is `henhaul ARGS`
"""

import os
import platform
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
CONSTRAINTS = ROOT / "constraints.txt"
WORKERS = ["-n", "2", "--maxschedchunk", "1"]  # one test at a time, as a few are long; `-n 0` after them wins
INTERRUPTED = 130


def unfit(system: str, machine: str, bits: int, version: "tuple[int, ...]") -> "str | None":
    """Why HenHaul cannot run on this Python, if that is known before trying."""
    if version < (3, 11):
        return "HenHaul needs Python 3.11 or newer."
    if bits < 64:
        return "HenHaul needs a 64-bit Python, and this one is 32-bit. Install one, and delete .venv if it is there."
    if (system, machine) == ("Darwin", "x86_64"):
        return (
            "HenHaul cannot run on Intel Macs, because its compiler, numba, is no longer made for them. "
            "If this Mac has Apple silicon, this Python is an Intel build: install one for Apple silicon."
        )
    return None


def why_pip_failed(errors: str) -> str:
    if "No space left" in errors:
        return "The disk is full. Free about 2 GB and try again."
    if any(sign in errors for sign in ("Retrying", "ConnectionError", "SSLError", "timed out", "HTTP error")):
        return "The packages could not be downloaded. Check the network and try again."
    if any(sign in errors for sign in ("No matching distribution", "ResolutionImpossible")):
        return (
            f"A package named above is not offered for Python {platform.python_version()} on {platform.system()} "
            f"{platform.machine()}. The README lists the platforms; if your Python is very new, try an earlier one."
        )
    return "The set-up failed; see the messages above. Delete .venv and try again."


def failure(command: "list[str]") -> str:
    """What a command printed, if it failed. Nothing is shown meanwhile, so that Ctrl+C brings no traceback."""
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    return (done.stdout or f"Exit code {done.returncode}.") if done.returncode else ""


def install(*lists: str) -> None:
    """Install each list of requirements in the tested versions, unless just these are installed already."""
    if not (PYTHON.exists() and any(VENV.glob("installed-*"))):  # a set-up that was cut short may lack pip
        print("Making .venv ...", file=sys.stderr)
        errors = failure([sys.executable, "-m", "venv", str(VENV)])
        if errors:
            sys.exit(f"{errors}\n.venv could not be made. The folder must be writable, and Debian needs python3-venv.")
    for name in lists:
        wanted, stamp = (ROOT / name).read_bytes() + CONSTRAINTS.read_bytes(), VENV / f"installed-{name}"
        if not stamp.exists() or stamp.read_bytes() != wanted:
            print(f"Installing {name}, which takes a minute or two ...", file=sys.stderr)
            pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
            # Building these two from source takes long, and then fails for a reason that hides the real one.
            pip += ["--only-binary", "numba,llvmlite", "-c", str(CONSTRAINTS), "-r", str(ROOT / name)]
            errors = failure(pip)
            if errors:
                sys.exit(f"{errors}\n{why_pip_failed(errors)}")
            stamp.write_bytes(wanted)


def main(arguments: "list[str]") -> int:
    fault = unfit(platform.system(), platform.machine(), sys.maxsize.bit_length() + 1, sys.version_info[:2])
    if fault:  # no newer syntax in this file, which must run on older Pythons to turn them away
        sys.exit(fault)
    testing = arguments[:1] == ["test"]
    install("requirements.txt", *["requirements-dev.txt"] * testing)
    module = ["pytest", *WORKERS, *arguments[1:]] if testing else ["henhaul", *arguments]
    command = [str(PYTHON), "-P", "-m", *module]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    if testing:
        os.chdir(ROOT)
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is the child's to handle
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
