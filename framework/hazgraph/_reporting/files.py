"""Writing a file whole or not at all."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from hazgraph._reading.text import file_error

FilePath = str | os.PathLike[str]


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block ends well."""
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
        raise file_error(path, f"cannot be written: {error.strerror or error}") from None


def write_text(path: FilePath, chunks: Iterable[str]) -> None:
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
        raise file_error(path, f"cannot be written: {error.strerror or error}") from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
