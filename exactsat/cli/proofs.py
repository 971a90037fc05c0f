"""The options that ask for certificates: one file, or a folder with a file for each result."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from exactsat.cli import options
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError

certificates = options.together(
    options.written("--certificate", metavar="FILE", help="Also write a certificate for 'verify'."),
    options.written("--certificates", metavar="DIR", help="Likewise, one for each result."),
)


class Certificates(NamedTuple):
    """Each option serves for the other where the name and the count of results make that clear."""

    path: str | None
    is_folder: bool

    @classmethod
    def take(cls, request: dict[str, Any], count: int) -> "Certificates":
        file, folder = request.pop("certificate"), request.pop("certificates")
        if file is not None and folder is not None:
            raise InputError("give --certificate or --certificates, not both")
        path = folder if file is None else file
        is_json = path is not None and path.lower().endswith(".json")
        if file is not None and count > 1 and is_json:
            raise InputError(
                "a certificate is for one degree or one eigenvalue; give one, or --certificates DIR"
            )
        return cls(path, count > 1 or file is None and not is_json)

    @property
    def file(self) -> str | None:
        return None if self.is_folder else self.path

    def require(self, quantities: Collection[Any], digits: int) -> None:
        """Refuse, before any work, what can have none or has no place."""
        if self.path is not None:
            from exactsat.io.certificates import require_certifiable, require_folder

            for quantity in dict.fromkeys(quantities):
                require_certifiable(quantity, digits)
            if self.is_folder:
                require_folder(self.path, quantities)

    def write(self, results: Mapping[Any, Any], jobs: str | None = None) -> None:
        if self.path is None:
            return
        from exactsat.io.certificates import certified, write_certificate, write_certificates

        with showing_progress("certificates"):
            if self.is_folder:
                write_certificates(results, self.path, jobs)
            else:
                write_certificate(certified(*next(iter(results.items()))), self.path)
