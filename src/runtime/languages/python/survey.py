"""Runs inside a remote ipykernel, and tells TestBank what is installed there."""

from __future__ import annotations

import importlib.metadata
import json
import os
import platform
import subprocess
import sys


def testbank_describe() -> None:
    installed = os.path.dirname(os.path.dirname(os.path.realpath(sys.executable)))
    prefixes = {sys.prefix, sys.base_prefix, os.path.realpath(sys.prefix), installed}
    # The kernel's working folder is on its path, and holds somebody's notebooks.
    private = ("/", os.getcwd(), os.path.expanduser("~"))
    folders = [path for path in sys.path if os.path.exists(path) and os.path.abspath(path) not in private]
    elsewhere = [path for path in folders if not any(path.startswith(prefix + os.sep) for prefix in prefixes)]
    shared_libraries = [path for path in os.environ.get("LD_LIBRARY_PATH", "").split(":") if path.startswith("/")]
    variables = {"PYTHONPATH": ":".join(elsewhere), "LD_LIBRARY_PATH": ":".join(shared_libraries)}
    conda = os.path.join(sys.prefix, "conda-meta")
    versions = {"python": platform.python_version()}
    for found in importlib.metadata.distributions(path=folders):
        versions.setdefault(str(found.metadata["Name"]).lower(), found.version)
    installation = {
        "prefix": sys.prefix,
        "readable": sorted({*prefixes, *elsewhere, *shared_libraries} - {"/"}),
        "variables": {name: value for name, value in variables.items() if value},
        "conda": os.listdir(conda) if os.path.isdir(conda) else [],
        "versions": versions,
    }
    print(json.dumps(installation))


def testbank_run(command: str) -> None:
    ended = subprocess.run(
        json.loads(command), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    print(json.dumps({"status": ended.returncode, "output": ended.stdout.decode(errors="replace")}))
