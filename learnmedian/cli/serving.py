"""`learnmedian` with no command: the dashboard."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from learnmedian._base import check_whole
from learnmedian.plugins import load_learners


def declare(parser: argparse.ArgumentParser) -> None:
    """Its flags."""
    add = parser.add_argument
    add("--port", type=int, help="the dashboard's port (default: 8501 or the next free one)")
    add("--address", help="where it listens (default: localhost; 0.0.0.0 lets other machines in)")
    add(
        "--learner",
        action="append",
        default=[],
        dest="guests",
        metavar="MODULE:NAME",
        help="add a learner of your own, such as mine.py:Mine; may be repeated",
    )


def main(arguments: argparse.Namespace) -> None:
    """Become the Streamlit server."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_app" / "app.py"
    script = installed if installed.exists() else package.parent / "app.py"
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(script)]
    if arguments.port is not None:
        command.append(f"--server.port={check_whole('--port', arguments.port, 1, 65535)}")
    if arguments.address is not None:
        command.append(f"--server.address={arguments.address}")
    load_learners(arguments.guests)  # so that a mistake shows here, before any browser opens
    command += ["--", *(f"--learner={address}" for address in arguments.guests)]
    sys.stdout.flush()
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that a signal to this process reaches the server
    sys.exit(subprocess.call(command))
