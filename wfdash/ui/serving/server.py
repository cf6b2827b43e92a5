"""Panel's server, set up for the dashboard."""

import asyncio
import errno
import ipaddress
import re
import secrets
import socket
import threading
import webbrowser
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

import panel as pn
import psutil
from panel.io.server import get_server
from tornado.netutil import bind_sockets

from wfdash.model import InputError
from wfdash.ui.serving.process import prepare
from wfdash.ui.serving.session import open_page

_PORTS = range(5006, 5026)


def serve(address: str, port: int | None, origins: Sequence[str], password: str | None, *, browser: bool) -> None:
    """Serve until Ctrl-C."""
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"there is no port {port}. Give --port a number up to 65535.")
    for origin in origins:
        if not re.fullmatch(r"[\w.*-]+(:\d+)?", origin):
            raise InputError(f"--allow-websocket-origin takes HOST or HOST:PORT, with no http://, not {origin!r}.")
    password = password or pn.config.basic_auth
    if password and password.lower().endswith(".json") and not Path(password).is_file():
        raise InputError(f"there is no file {password}. Give --basic-auth a password, or a JSON file of them.")
    port, hosts = _free_port(address, port), host_names(address)
    asyncio.set_event_loop(asyncio.new_event_loop())
    server = get_server(
        {"/": open_page},  # type: ignore[dict-item]
        address=address,
        port=port,
        websocket_origin=[*(f"{host}:{port}" for host in hosts), *origins],
        location=False,
        basic_auth=password,
        oauth_provider=pn.config.oauth_provider,
        login_template=str(files("wfdash.ui") / "templates" / "login.html"),
        cookie_secret=pn.config.cookie_secret or secrets.token_urlsafe(32),
        # Unsigned, a session could be named in a link, and then watched by whoever made the link.
        sign_sessions=True,
        secret_key=secrets.token_urlsafe(32).encode(),
        check_unused_sessions_milliseconds=1000,
        # A closed tab's session goes at once. This is how long a slow browser has to load the page.
        unused_session_lifetime_milliseconds=60_000,
    )
    urls = [f"http://{host}:{port}/" for host in hosts]
    print(f"wfdash is at {urls[0]}  (Ctrl-C ends it)", flush=True)
    if not _is_loopback(address):
        who = "with the password" if password or pn.config.oauth_provider else "on this network"
        print(f"Anyone {who} can open it, also as {', '.join(urls[1:])}", flush=True)
    prepare()
    if browser:  # A browser in a terminal would block.
        threading.Thread(target=webbrowser.open, args=(urls[0],), daemon=True).start()
    server.start()
    server.io_loop.start()


def host_names(address: str) -> list[str]:
    """The names under which a browser may show the page, the one to hand out first."""
    if _is_loopback(address):
        return list(dict.fromkeys([*([] if address in ("127.0.0.1", "::1") else [address]), "localhost", "127.0.0.1"]))
    name = socket.gethostname().lower()
    names = [name, f"{name.partition('.')[0]}.local"]
    if address not in ("0.0.0.0", "::", ""):
        return list(dict.fromkeys([address, *names]))
    cards, up = psutil.net_if_addrs(), psutil.net_if_stats()
    found = [
        a.address for card in cards if card in up and up[card].isup for a in cards[card] if a.family == socket.AF_INET
    ]
    outward = [found for found in found if not _is_loopback(found) and not found.startswith("169.254.")]
    return list(dict.fromkeys([*outward, "localhost", "127.0.0.1", *names]))


def _free_port(address: str, port: int | None) -> int:
    for candidate in _PORTS if port is None else [port]:
        try:
            sockets = bind_sockets(candidate, address)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                cause = error.strerror or error
                raise InputError(f"cannot listen on {address}: {cause}. Check --address and --port.") from None
        else:
            found = sockets[0].getsockname()[1]
            for bound in sockets:
                bound.close()
            return found
    raise InputError(f"port {port or _PORTS[0]} is in use. Choose another with --port.")


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"
