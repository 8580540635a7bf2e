"""Builds a conda environment with py-rattler, for a machine that has no conda tool.

Usage: with_rattler.py PREFIX CHANNEL SPEC...
"""

import asyncio
import os
import sys

from rattler import MatchSpec, VirtualPackage, install, solve


async def build(prefix: str, channel: str, *specs: str) -> None:
    wanted = [MatchSpec(spec, strict=False) for spec in specs]
    records = await solve([channel], wanted, virtual_packages=VirtualPackage.detect())
    await install(records, prefix, execute_link_scripts=True, show_progress=False)


asyncio.run(build(*sys.argv[1:]))
# Its threads can crash an interpreter that is shutting down.
os._exit(0)
