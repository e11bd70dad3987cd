import argparse
import sys

from ure_check.budget import SECONDS
from ure_check.command import check_files

parser = argparse.ArgumentParser("python -m ure_check", description="Check proofs that ure has written.")
parser.add_argument("files", metavar="FILE", nargs="+", help="a proof; - is standard input")
parser.add_argument("--timeout", type=float, default=SECONDS, metavar="SECONDS", help="for each; 0 for no limit")
arguments = parser.parse_args()
sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
sys.exit(check_files(arguments.files, arguments.timeout))
