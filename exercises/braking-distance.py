import random

speed = random.randrange(40, 131, 5)
deceleration = random.randint(40, 85) / 10

#< #exercise >#
{
    "context": rf"A car at {speed} km/h brakes at a steady ${deceleration}\ \mathrm{{m/s^2}}$ until it stops.",
    "questions": ["How long does that take?", "How far does it travel meanwhile?"],
    "parts": [{"type": "quantity", "unit": "s", "sigfigs": 3}, {"type": "quantity", "unit": "m", "rel": 0.01}],
    "random": {"speed": speed, "deceleration": deceleration},
}
#< /exercise >#

#< #solution >#
v = speed / 3.6
time = v / deceleration
{
    "solutions": [time, v * time / 2],
    "hints": ["Turn the speed into metres per second first.", "The mean speed is half the first."],
    "feedback": [[{"answer": speed / deceleration, "message": "The speed is in km/h.", "credit": 0.25}], []],
    "explanation": f"$v = {v:.2f}$ m/s, so $t = v/a = {time:.3g}$ s and $d = vt/2 = {v * time / 2:.3g}$ m.",
}
#< /solution >#

#< #grade >#
[None, None if answers[0] is None else {"solution": v * answers[0] / 2}]
#< /grade >#
