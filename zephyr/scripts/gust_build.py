# SPDX-License-Identifier: Apache-2.0
"""The generators that Gust's CMake files run."""

import argparse
import sys

from buildlib import board, bundle
from buildlib.common import BuildError


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    board.add_command(commands.add_parser("board", help=board.__doc__))
    bundle.add_command(commands.add_parser("bundle", help=bundle.__doc__))
    arguments = parser.parse_args()
    try:
        arguments.run(arguments)
    except BuildError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
