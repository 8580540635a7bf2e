"""A suite written by hand, for a program `tail.py` that is given x and prints P(X > x) for exercise 0Y7x."""

import json
import os
import random
import urllib.request

import check50

SERVER = os.environ.get("TESTBANK_URL", "http://127.0.0.1:3000")


@check50.check()
def exists() -> None:
    """tail.py exists"""
    check50.exists("tail.py")


@check50.check(exists)
def upper_tail() -> None:
    """prints the upper tail"""
    # Odd, because the solution of an even seed may need a key.
    seed = random.randrange(1, 2**31, 2)
    with urllib.request.urlopen(f"{SERVER}/0Y7x?seed={seed}&solution", timeout=20) as response:
        solution = json.load(response)
    printed = check50.run(f"python3 tail.py {solution['random']['X']}").stdout(timeout=10).strip()
    try:
        is_right = abs(float(printed) - solution["solutions"]) <= 0.005
    except ValueError:
        is_right = False
    if not is_right:
        raise check50.Mismatch(str(solution["solutions"]), printed)
