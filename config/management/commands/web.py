import socket
from argparse import ArgumentParser
from typing import Any

from config.cli.children import ChildCommand
from config.cli.web import answer_forever


class Command(ChildCommand):
    help = "Answer requests on an inherited socket. `ergoplan serve` starts this by itself."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("socket", type=int)
        parser.add_argument("host")

    def handle(self, *args: Any, **options: Any) -> None:
        answer_forever(socket.socket(fileno=options["socket"]), options["host"])
