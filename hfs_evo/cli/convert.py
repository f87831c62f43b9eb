"""Save a shop as JSON or as a workbook, with its values as they were given."""

from argparse import ArgumentParser, Namespace

from hfs_evo.cli import common
from hfs_evo.cli.terminal import say_row


def add_arguments(parser: ArgumentParser) -> None:
    common.add_shop_arguments(parser)
    parser.add_argument("out", metavar="OUT.json|OUT.xlsx", help="the file to write")


def run(arguments: Namespace) -> None:
    from hfs_evo.io import SHOP_SUFFIXES, check_writable

    check_writable(arguments.out, SHOP_SUFFIXES)
    common.check_not_input(arguments.out, arguments)
    common.read_shop(arguments).write(arguments.out)
    say_row("Wrote", arguments.out)
