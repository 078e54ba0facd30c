"""`learnmedian reproduce` on two cores."""

import tempfile

from benchmarks.large_table import COMMAND
from benchmarks.measuring import check, finish, in_process


def main() -> None:
    """Measure."""
    in_process(*COMMAND, "run", "birds")
    for flags, most in ((["--quick"], 30), ([], 300)):
        with tempfile.TemporaryDirectory() as folder:
            seconds = in_process(*COMMAND, "reproduce", "--jobs", "2", "--out", folder, *flags)[0]
        check(" ".join(["reproduce", *flags]) + ", seconds", seconds, most=most)
    finish()


if __name__ == "__main__":
    main()
