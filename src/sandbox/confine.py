"""Takes on limits and, if asked, another user, and then becomes the given command.

Usage: python -c THIS SETTINGS_JSON COMMAND...
"""

import json
import os
import resource
import sys

settings = json.loads(sys.argv[1])
if settings.get("user"):
    # The limit on processes does not bind root.
    os.setgroups([])
    os.setgid(settings["user"])
    os.setuid(settings["user"])
for name, wanted in settings["limits"].items():
    kind = getattr(resource, name)
    ceiling = resource.getrlimit(kind)[1]
    limit = wanted if ceiling == resource.RLIM_INFINITY else min(wanted, ceiling)
    try:
        resource.setrlimit(kind, (limit, limit))
    except (OSError, ValueError):
        # macOS refuses a limit on address space.
        if sys.platform == "linux":
            raise
os.umask(0o077)
os.execvpe(sys.argv[2], sys.argv[2:], settings["environment"])
