"""The `rwf-lab` command."""

import io
import socket
import sys
from importlib.metadata import entry_points
from pathlib import Path

import click

from rwf_core import InputError
from rwf_core.version import VERSION

from .commands.grade import grade
from .commands.image import image
from .commands.solve import solve
from .commands.sound import sound
from .commands.sweep import sweep

_INTERRUPTED = 130


def _app_script() -> Path:
    """A wheel carries the app inside this package; a checkout keeps it one level up."""
    package = Path(__file__).parent
    packaged = package / "site" / "app.py"
    return packaged if packaged.exists() else package.parent / "app.py"


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--host", default="localhost", show_default=True, help="Address to listen on; 0.0.0.0 serves a class.")
@click.option("--port", type=click.IntRange(1, 65535), help="Port to listen on.  [default: the first free from 8501]")
@click.version_option(VERSION, prog_name="rwf-lab")
@click.pass_context
def lab(context: click.Context, host: str, port: int | None) -> None:
    """Learn, teach and explore phase retrieval. Without a command, this starts the app."""
    if context.invoked_subcommand:
        return
    streamlit = entry_points(group="console_scripts")["streamlit"].load()
    arguments = ["run", str(_app_script()), f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    if host != "localhost":
        # Streamlit would otherwise ask a web service for this machine's public address, just to print it.
        arguments.append(f"--browser.serverAddress={_name_for(host)}")
    try:
        streamlit.main(arguments, prog_name="streamlit", standalone_mode=False)
    except OSError as error:
        raise InputError(
            f"Cannot listen on --host {host!r}: {error.strerror}. Give an address of this machine."
        ) from error


def _name_for(host: str) -> str:
    return socket.gethostname() if host in ("0.0.0.0", "::") else host


lab.add_command(grade)
lab.add_command(image)
lab.add_command(solve)
lab.add_command(sound)
lab.add_command(sweep)


def _never_fail_to_print() -> None:
    """A legacy code page lacks signs such as ×, and a file name need not be text in any encoding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def main() -> None:
    """Every failure is one line, and a non-zero exit."""
    _never_fail_to_print()
    try:
        sys.exit(lab.main(prog_name="rwf-lab", standalone_mode=False))
    except click.Abort:
        sys.exit(_INTERRUPTED)
    except click.ClickException as error:
        message = error.format_message()
    except MemoryError:
        message = "Out of memory. Choose a smaller problem."
    except (InputError, OSError) as error:
        message = str(error)
    sys.exit(f"Error: {' '.join(message.split())}")


if __name__ == "__main__":
    main()
