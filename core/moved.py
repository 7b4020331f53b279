"""Keeps released import paths working after their modules and names have moved.

An old name gives the object that the new one does, with a warning that says what to import.
"""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# Each released module, with the modules that now hold its names. `Old=New` is a name that also
# changed, and `*` stands for all the rest. `Class.old=new` is a method of a class that it holds.
MOVED: dict[str, dict[str, str]] = {
    "accounts.api": {
        "accounts.api.directory": (
            "InvitationSerializer OrganisationEndpoint OrganisationSerializer UserEndpoint "
            "UserSerializer"
        ),
        "accounts.api.notices": "NoticeEndpoint NoticeSerializer",
        "accounts.api.tokens": "TokenEndpoint TokenSerializer",
    },
    "accounts.authentication": {"accounts.api.authentication": "*"},
    "accounts.notices": {
        "accounts.services.notices": "*",
        "accounts.jobs": "mail_invitation mail_notices",
    },
    "accounts.oidc": {"accounts.adapter.oidc": "*"},
    "accounts.people": {"accounts.services.people": "*", "accounts.permissions": "ADMINISTER"},
    "accounts.services": {
        "accounts.services.users": ("LAST_USE_PRECISION check_role create_user roles_of"),
        "accounts.services.organisations": "ensure_organisation organisation_code seed",
        "accounts.services.tokens": ("issue_client_token issue_token revoke_token use_token"),
    },
    "accounts.two_factor": {"accounts.adapter.two_factor": "*"},
    "core.tables.sheets": {"core.tables.workbooks": "CELL MOST_CELLS"},
}


class MovedWarning(DeprecationWarning):
    """A program used a name from an earlier release."""


def keep_old_names() -> None:
    """Lets Python's import system find what `MOVED` lists."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


def new_names(module: str) -> dict[str, tuple[str, str]]:
    """Each old name in a released module, with its present module and name."""
    found = {}
    for home, entries in MOVED[module].items():
        for entry in entries.split():
            old, _, new = entry.partition("=")
            found[old] = (home, new or old)
    return found


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        spec = PathFinder.find_spec(name, path)
        # A folder that holds only old bytecode has no loader.
        if spec and spec.loader:
            spec.loader = _StillThere(spec)
            return spec
        is_package = any(other.startswith(f"{name}.") for other in MOVED)
        return ModuleSpec(name, _Gone(), is_package=is_package)


class _StillThere(Loader):
    """Loads a module that still exists, and then adds the names that have left it."""

    def __init__(self, spec: ModuleSpec) -> None:
        self.spec = spec
        self.loader: Any = spec.loader

    def exec_module(self, module: ModuleType) -> None:
        self.spec.loader = self.loader
        module.__loader__ = self.loader
        self.loader.exec_module(module)
        _forward(module)


class _Gone(Loader):
    """Stands in for a module that no longer exists."""

    def exec_module(self, module: ModuleType) -> None:
        homes = ", ".join(MOVED[module.__name__]) or "other modules"
        warnings.warn(f"{module.__name__} has moved to {homes}.", MovedWarning, stacklevel=2)
        _forward(module)


def _forward(module: ModuleType) -> None:
    names = new_names(module.__name__)
    rest, _ = names.pop("*", ("", ""))
    for old in [name for name in names if "." in name]:
        owner, method = old.split(".")
        _, new = names.pop(old)
        setattr(getattr(module, owner), method, _renamed_member(old, new))

    def find(name: str) -> Any:
        if name == "__all__" and (rest or not module.__spec__.has_location):  # type: ignore[union-attr]
            others = vars(import_module(rest)) if rest else ()
            return [*names, *(each for each in others if not each.startswith("_"))]
        home, new = names.get(name, (rest, name))
        if not home or name.startswith("__") or not hasattr(import_module(home), new):
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        warnings.warn(f"{module.__name__}.{name} is now {home}.{new}.", MovedWarning, stacklevel=2)
        return getattr(import_module(home), new)

    vars(module)["__getattr__"] = find


def _renamed_member(old: str, new: str) -> property:
    def get(instance: Any) -> Any:
        warnings.warn(f"{old} is now called {new}.", MovedWarning, stacklevel=2)
        return getattr(instance, new)

    return property(get)
