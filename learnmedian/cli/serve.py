"""`learnmedian` with no command: the dashboard."""

import argparse
import os
import subprocess
import sys
from pathlib import Path


def main(arguments: argparse.Namespace) -> None:
    """Replace this process by the Streamlit server."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_app" / "app.py"
    script = installed if installed.exists() else package.parent / "app.py"
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(script)]
    if arguments.port is not None:
        if not 1 <= arguments.port <= 65535:
            raise ValueError(
                f"--port must be a whole number from 1 to 65,535, not {arguments.port}."
            )
        command.append(f"--server.port={arguments.port}")
    if arguments.address is not None:
        command.append(f"--server.address={arguments.address}")
    if arguments.addresses:  # so that a mistake shows here, before any browser opens
        from learnmedian.learners.plugins import load_learners

        load_learners(arguments.addresses)
    command += ["--", *(f"--learner={address}" for address in arguments.addresses)]
    sys.stdout.flush()
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that a signal to this process reaches the server
    sys.exit(subprocess.call(command))
