"""Runs one command of a stranger's, inside its sandbox. It holds no secret, and nothing that it says is trusted.

The job comes as JSON on standard input. Descriptor 3 gets a + as soon as this runs, and then the files that are left if
the job asks for them.
"""

import base64
import json
import os
import stat
import subprocess
import sys

os.write(3, b"+")
job = json.load(sys.stdin)
home = os.path.abspath("home")
os.mkdir(home)
os.chdir(home)
os.environ["HOME"] = home
for name, content in job["files"].items():
    os.makedirs(os.path.dirname(name) or ".", exist_ok=True)
    with open(name, "wb") as written:
        written.write(base64.b64decode(content))
    os.chmod(name, 0o700)

with open(job.get("stdin") or os.devnull, "rb") as given:
    status = subprocess.call(job["command"], shell=True, stdin=given)

if job.get("keepFiles"):
    left = {}
    for folder, _, names in os.walk(home):
        for path in (os.path.join(folder, name) for name in names):
            if stat.S_ISREG(os.lstat(path).st_mode) and os.access(path, os.R_OK):
                with open(path, "rb") as file:
                    left[os.path.relpath(path, home)] = base64.b64encode(file.read()).decode()
    with open(3, "w") as channel:
        json.dump(left, channel)
sys.exit(status if status >= 0 else 128 - status)
