"""The `tracebandit` command, and the one place where errors become exit statuses."""

import os
import re
import sys
import warnings
from typing import Annotated

import typer

from exact.errors import TracebanditError, UndecidedError
from tracebandit import __version__
from tracebandit.cli import formulas, numeric, pictures, proofs, sweeping
from tracebandit.cli.output import BAD_INPUT, UNDECIDED

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    proofs.verify,
    numeric.order,
    numeric.value,
    formulas.period,
    formulas.epoch,
    formulas.threshold,
    formulas.phases,
    proofs.prove,
    proofs.check,
    sweeping.sweep,
    pictures.plot,
    numeric.export,
    numeric.schema,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tracebandit {__version__}")
        raise typer.Exit


@app.callback()
def tracebandit(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Verify Meister and Kleinberg's "Optimizing the order of actions in contact tracing", exactly.

    Exit status: 0 done; 1 refuted or rejected; 2 bad input; 3 undecided.

    \b
    Example:
      tracebandit verify lem:univ_increasing
    """


def _protect_claims(arguments: list[str]) -> list[str]:
    """A claim such as -x^2 <= 0 is no option: a leading space tells the parser so."""
    is_claim = re.compile(r"-(?!-|T=?[0-9]*$).*[<>=\u2264\u2265]|--[^=]*[<>\u2264\u2265]", re.DOTALL)
    takes_claims = arguments[:1] in (["prove"], ["sweep"])
    return [f" {argument}" if takes_claims and is_claim.match(argument) else argument for argument in arguments]


def _warn(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    """Run the command line and exit."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _warn
            app(_protect_claims(sys.argv[1:] if arguments is None else arguments), prog_name="tracebandit")
    except TracebanditError as error:
        undecided = isinstance(error, UndecidedError)
        print(f"{'undecided' if undecided else 'error'}: {error}", file=sys.stderr)
        sys.exit(UNDECIDED if undecided else BAD_INPUT)
    except OSError as error:  # the output could not be written
        print(f"error: {error}", file=sys.stderr)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(BAD_INPUT)
