"""The `ldes-dash` command."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from ldes_dash.logs import LEVEL_VARIABLE, LEVELS, start_logging
from ldes_model.errors import InputError, SolveError
from ldes_model.process_limits import is_out_of_memory, out_of_memory_message

# Each command's name, and the module of `ldes_dash.commands` that defines it.
COMMANDS = {
    "serve": "serve",
    "solve": "solve",
    "adequacy": "adequacy",
    "sweep": "sweep",
    "dispatch": "dispatch",
    "bundle": "bundle",
    "publish": "publish",
    "data": "data",
    "validate": "validate",
    "worker": "serve",
}


def _with_log_level(command: click.Command, default: str) -> click.Command:
    """Give a command the `--log-level` option, which starts the log."""
    if not any(option.name == "log_level" for option in command.params):
        command.params.append(
            click.Option(
                ["--log-level"],
                type=click.Choice(LEVELS, case_sensitive=False),
                expose_value=False,
                callback=lambda _context, _option, level: start_logging(level, default),
                help=f"How much to log on standard error. Default: {LEVEL_VARIABLE}, or {default}.",
            )
        )
    return command


class Commands(click.Group):
    """A click group that imports a command only when it is used, and prints an error meant for users as one line."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"ldes_dash.commands.{COMMANDS[cmd_name]}"), cmd_name)
        return _with_log_level(command, "info" if COMMANDS[cmd_name] == "serve" else "warning")

    def invoke(self, ctx: click.Context) -> None:
        from ldes_dash.persistence.disk_cache import DISK_ERRORS

        try:
            super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (InputError, SolveError, *DISK_ERRORS) as error:
            click.echo(f"Error: {out_of_memory_message() if is_out_of_memory(error) else error}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except EOFError as error:  # click takes it for Ctrl-D, and says only "Aborted!"
            from ldes_dash.jobs.worker import error_message

            click.echo(f"Error: {error_message(error)}", err=True)
            ctx.exit(1)
        except KeyboardInterrupt:
            click.echo("\nStopped by Ctrl-C.", err=True)
            ctx.exit(1)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120})
@click.version_option(package_name="ldes-dash")
def commands() -> None:
    """Study capacity markets with long-duration energy storage. With no command, open the dashboard."""


def _configure_output_encoding() -> None:
    """Make standard output and error accept any character, and use UTF-8 if redirected with no encoding chosen.

    Windows redirects output in a code page such as cp1252, which lacks much of what is printed, such as CO₂.
    """
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if stream.isatty() or os.environ.get("PYTHONIOENCODING"):
            stream.reconfigure(errors="backslashreplace")
        else:
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line on `arguments`, by default those of the process. With no command, run `serve`."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the Numba kernels' own threads already use every core
    _configure_output_encoding()
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    try:
        commands(words, prog_name="ldes-dash")
    except Exception as error:  # caught out here, since even loading a command can exhaust a limit on memory
        if not is_out_of_memory(error):
            raise
        click.echo(f"Error: {out_of_memory_message()}", err=True)
        sys.exit(1)
