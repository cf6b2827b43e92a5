"""`wfdash serve`: the dashboard."""

import argparse
from typing import Any


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("serve", help="open the dashboard", description="Open the dashboard in a browser.")
    parser.add_argument("--port", type=int, help="default: 5006, or the next that is free; 0 takes any")
    parser.add_argument(
        "--address", default="127.0.0.1", help="where to listen. Default: this computer only; 0.0.0.0 lets a class in"
    )
    parser.add_argument(
        "--allow-websocket-origin",
        action="append",
        default=[],
        metavar="HOST[:PORT]",
        help="another name that visitors reach this server by, such as a proxy's",
    )
    parser.add_argument(
        "--basic-auth",
        metavar="PASSWORD|FILE",
        help="ask for this password, or for a user and password listed in this JSON file",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from wfdash.ui.serving.server import serve

    serve(args.address, args.port, args.allow_websocket_origin, args.basic_auth, browser=not args.no_browser)
