"""Writing a file whole or not at all."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from attrs import evolve

from hazgraph._model.errors import InputError, Problem
from hazgraph._reading.text import DASH, file_error

FilePath = str | os.PathLike[str]


# Text under one of these would be taken for a damaged file. Any other ending is free.
_ENDINGS = re.compile(
    "json|[ct]sv|toml|ya?ml|xml|html?|pdf|rtf|docx?|od[tsp]|xls[xmb]?|pptx?|png|jpe?g|gif|bmp|tiff?|webp|svg|eps"
    "|zip|gz|bz2|xz|7z|tar|parquet|feather|h5|pkl|db|sqlite|graphml|dot|ipynb"
)


class WriteError(InputError):
    """A file could not be written."""


def _unwritten(path: FilePath, cause: object) -> WriteError:
    return WriteError(Problem((), f"cannot be written: {getattr(cause, 'strerror', None) or cause}", str(path)))


def check_ending(path: FilePath, format: str, advice: str = "") -> None:
    """Refuse the ending of another format."""
    ending = Path(path).suffix.lower()[1:]
    if _ENDINGS.fullmatch(ending) and ending != format:
        own = "txt" if format == "text" else format
        raise file_error(path, f"would hold {format}, which .{ending} is not: {advice or f'end its name in .{own}'}")


def check_writable(path: FilePath) -> None:
    """What can be known before any work is done."""
    try:
        target = Path(path).resolve()
        if Path(path).exists() and not Path(path).is_file():
            return
        if not target.parent.is_dir():
            raise _unwritten(path, "its folder does not exist")
        if not os.access(target.parent, os.W_OK | os.X_OK):
            raise _unwritten(path, "its folder is read-only")
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise _unwritten(path, "it is read-only, and is left as it is")
    except (OSError, ValueError) as error:
        raise _unwritten(path, error) from None


@contextmanager
def kept_on_failure(write: Callable[[Path], object], name: str) -> Iterator[None]:
    """If the block cannot write a result, `write` it to a temporary folder, and say where."""
    try:
        yield
    except WriteError as error:
        import tempfile

        try:
            write(spare := Path(tempfile.mkdtemp(prefix="hazgraph-"), name[-100:]))
        except (OSError, WriteError):
            raise error from None
        (problem,) = error.problems
        raise WriteError(evolve(problem, cause=f"{problem.cause}. The result is kept in {spare}")) from None


def write_stdout(chunks: Iterable[str]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
    with to_stdout():
        sys.stdout.writelines(chunks)


@contextmanager
def to_stdout() -> Iterator[None]:
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at the exit would fail again
        if not isinstance(error, BrokenPipeError):  # then the reader has seen enough, and the status tells the verdict
            raise _unwritten("standard output", error) from None


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block ends well."""
    check_writable(path)
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device cannot be replaced
            yield Path(path)
            return
        target = Path(path).resolve()
        scratch = target.with_name(f".{target.stem[:100]}.{os.getpid()}.part{target.suffix}")
        try:
            yield scratch
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritten(path, error) from None


def write_text(path: FilePath, chunks: Iterable[str]) -> None:
    if Path(path) == DASH:
        write_stdout(chunks)
        return
    with (
        replacing(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream,
    ):
        stream.writelines(chunks)


def write_folder(path: FilePath, files: Mapping[str, str]) -> None:
    """Files left from before would be read as part of the result, so the folder must be new or empty."""
    import shutil

    folder = Path(path).resolve()
    scratch = folder.with_name(f".{folder.name}.{os.getpid()}.part")
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise file_error(path, "exists and is not an empty folder, so it is left as it is")
        for name, text in files.items():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).write_text(text, encoding="utf-8", errors="backslashreplace", newline="")
        folder.mkdir(exist_ok=True)
        for entry in scratch.iterdir():
            entry.replace(folder / entry.name)
    except OSError as error:
        raise _unwritten(path, error) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
