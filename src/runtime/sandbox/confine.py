"""Runs inside the sandbox. It sets resource limits, switches user if asked, and then executes the given command.

Usage: python -c THIS SETTINGS_JSON COMMAND...

The command `-c SOURCE` is Python code. It runs in this interpreter, because starting another takes as long as running
a short program.
"""

import contextlib
import json
import os
import resource
import sys

settings = json.loads(sys.argv[1])
with contextlib.suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:
    # When memory runs out, the system ends this code and not the server.
    score.write("1000")
if settings.get("user"):
    # The limit on processes does not apply to root.
    os.setgroups([])
    os.setgid(settings["user"])
    os.setuid(settings["user"])
for name, wanted in settings["limits"].items():
    kind = getattr(resource, name)
    ceiling = resource.getrlimit(kind)[1]
    limit = wanted if ceiling == resource.RLIM_INFINITY else min(wanted, ceiling)
    resource.setrlimit(kind, (limit, limit))
os.umask(0o077)
if sys.argv[2] != "-c":
    os.execvpe(sys.argv[2], sys.argv[2:], settings["environment"])
os.environ.clear()
os.environ.update(settings["environment"])
exec(sys.argv[3], {})
