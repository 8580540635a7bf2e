// Cases for the types that a frozen suite reads only in part. Each row has a part, its solution, answers, their result, and what the message says.
import { describe, expect, test } from "vitest";
import { buildAnswerKey } from "../../src/exercises/grading/answer-key.ts";
import { gradeAllParts } from "../../src/exercises/grading/grade.ts";
import { solutionHtml, solutionText } from "../../src/exercises/grading/solution-text.ts";
import { grade, testCases } from "./table.ts";

const formula = (options = {}) => ({ type: "formula", variables: ["x"], ...options });
const formulaIn = (...variables) => formula({ variables });
const equation = (...variables) => ({ type: "equation", variables, form: "any" });
const quantity = (unit, options = {}) => ({ type: "quantity", unit, ...options });
const tex = String.raw;
const MATCH = { type: "match", prompts: ["p", "q", "r"], options: ["one", "two", "$\\frac{1}{2}$", "four"] };
const ORDER = { type: "order", options: ["mid", "low", "top", "high"] };
const SQUARE = [
  [1, 2],
  [3, 4],
];

const CASES = [
  [
    formula(),
    "x^2 - 1",
    [
      "(x-1)(x+1)",
      "x²−1",
      "(x^4-1)/(x^2+1)",
      "x**2-1",
      "y = xx - 1",
      "f'(x) = x^2-1",
      "𝑥^2-1",
      tex`$x^{2}-1$`,
      "-1+x^2",
    ],
    "correct",
  ],
  [
    formula(),
    "x",
    [
      "sqrt(x^2)",
      "x + 1e-6",
      "1.001x",
      "1.000001x",
      "x + 1e-20",
      "x + 1e-300",
      "x + e^-1000",
      "x cos(1e-30)",
      "asin(sin x)",
      "x + e^(-1e6 (x-7)^2)",
      "5000 - |x - 5000|",
      "x + sqrt(-(x-1)^2)",
      "x + 0 sqrt(1e-9 - (x-3)^2)",
      "x^2 + (1.000000 - 1.000000) 1e30",
      "1e15 - |x - 1e15|",
    ],
    "incorrect",
  ],
  [
    formula(),
    "x",
    [
      "sqrt(x)^2",
      "e^ln x",
      "(x^3)^(1/3)",
      "∛(x³)",
      "(x + 1e30) - 1e30",
      "((x+1e8)^2 - 1e16 - x^2)/2e8",
      "x(cosh^2 x - sinh^2 x)",
      "sin(asin x)",
      "tan(tan^-1 x)",
      "--x",
    ],
    "correct",
  ],
  [formula(), "sqrt(x - 50)", ["(x-50)^(1/2)", "√(4x-200)/2", "(x-50)^0.5"], "correct"],
  [formula(), "sqrt(x - 50)", ["sqrt(50 - x)", "sqrt(x - 49)", "sqrt(x) - 50"], "incorrect"],
  [formula(), "ln(-x)", ["ln(x^2)/2", "-log(-1/x)", "ln|x|"], "correct"],
  [formula(), "ln(-x)", ["ln x"], "incorrect"],
  [formula(), "asin(x/3)", ["pi/2 - arccos(x/3)", "sin^-1(x/3)", "sin⁻¹(x/3)", "atan(x/sqrt(9-x^2))"], "correct"],
  [formula(), "sqrt(x - 1e6) * sqrt(1000000 + 1/1000 - x)", ["sqrt((x - 1e6)(1e6 + 1/1000 - x))"], "correct"],
  [formula(), "acos(1000x - 7000)", ["pi/2 - asin(1000(x - 7))"], "correct"],
  [formula(), "acos(1000x - 7000)", ["asin(1000(x - 7))"], "incorrect"],
  [formula(), "x/3", ["0.33x", "0.333333x", "0.3x"], "incorrect", /rounded/],
  [formula(), "x/3", ["0.3333333x", "0.333333333333333*x", "1/3x", "⅓x", tex`\frac{x}{3}`, tex`\frac13 x`], "correct"],
  [formula(), "0.30000000000000004*x", ["0.3x", "3x/10"], "correct"],
  [formula(), "0.051x", ["5.1e-2x", "5.1E-2 x", "5.1×10^-2 x", "51x/1000"], "correct"],
  [
    formula(),
    "sin(2x)",
    [
      "sin 2x",
      "2sinxcosx",
      "2 sin x cos x",
      "Sin(2x)",
      tex`2\sin x\cos x`,
      tex`\sin\left(2x\right)`,
      tex`\operatorname{sin}{2x}`,
      "np.sin(2*x)",
    ],
    "correct",
  ],
  [formula(), "2*x*sin(x)", ["2x sin x", "2xsinx", "2·x·sin(x)", "sin(x)2x", "sin x 2x"], "correct"],
  [
    formula(),
    "2*x*exp(x^2)",
    ["2x e^(x^2)", "2*x*exp(x**2)", tex`2x\,\mathrm{e}^{x^2}`, "2xe^x^2", "2xe^x²"],
    "correct",
  ],
  [formula(), "exp(-x)", ["e^-x", "1/e^x", "e⁻ˣ", "E**(-x)"], "correct"],
  [formula(), "sin(x)^2", ["sin^2 x", "sin²x", "sin^2(x)", "1 - cos^2x", tex`\sin^{2} x`, "(1-cos 2x)/2"], "correct"],
  [formula(), "abs(x) + abs(abs(x) - 1)", ["|x| + ||x| - 1|", tex`\left|x\right| + \lvert 1 - |x| \rvert`], "correct"],
  [formula(), "x*(x+1)*pi*sqrt(x)", ["x(x+1)π√x", "πx^1.5(x+1)", tex`\pi x[x+1]\sqrt{x}`], "correct"],
  [
    formula(),
    "log(x)/log(2)",
    ["log2(x)", "log_2 x", "log(x, 2)", "log(x, base = 2)", tex`\log_{2}(x)`, "log₂x", "log10(x)/log10(2)"],
    "correct",
  ],
  [formula(), "1/(2x)", ["1/2x"], "incorrect", /read as 1\/2\*x.*brackets/],
  [formula(), "exp(2x)", ["e^2x"], "incorrect", /read as exp\(2\)\*x/],
  [formula(), "1e-12 x", ["0"], "incorrect"],
  [formula(), "e^(40x)", ["e^(40x) + 1"], "incorrect"],
  [formula({ variables: { x: [1, 2] } }), "e^(40x)", ["e^(40x) + 1"], "incorrect"],
  [formula({ variables: { x: [100, 200] } }), "e^(40x)", ["(e^x)^40"], "correct"],
  [formula({ variables: { x: [0, null] } }), "x", ["sqrt(x^2)", "|x|"], "correct"],
  [formula({ variables: { x: [0, 10] } }), "9.99 - x", ["|x - 9.99|", "sqrt((x - 9.99)^2)"], "incorrect"],
  [formula(), "0", ["sin^2 x + cos^2 x - 1", "x - x", 0], "correct"],
  [formula(), "0", ["1e-60 x", "sin^2 x + cos^2 x - 1 + 1e-60"], "incorrect"],
  [formula(), "x^(1/3)", ["|x|^(1/3)"], "incorrect"],
  [formula(), "x^2 + x", ["-x^2 - x"], "incorrect", /sign/],
  [formulaIn("n"), "(-1)^n/factorial(n)", ["cos(pi n)/n!", "(-1)^n (n+1)/(n+1)!"], "correct"],
  [formulaIn("n"), "(-1)^n/factorial(n)", ["1/n!", "(-1)^n/(n+1)!"], "incorrect"],
  [formulaIn("x", "y", "z"), "log(x*y*z)", ["ln x + ln y + ln z", "ln xyz"], "correct"],
  [formulaIn("x", "y"), "x*y", ["|xy|", "x|y|", "x + y"], "incorrect"],
  [
    formulaIn("theta", "x_1", "E"),
    "E*x_1*cos(theta)",
    ["E x1 cos θ", tex`E x_{1}\cos\theta`, "Ex₁cos(theta)"],
    "correct",
  ],
  [{ type: "formula" }, "a*t^2", ["t a t"], "correct"],
  [{ type: "formula" }, "a*t^2", ["a*s^2"], "unreadable", /s is not a variable/],
  [
    formula({ upTo: "constant" }),
    "x^3/3",
    ["x^3/3 + C", "(x^3+7)/3", "x^3/3", "x³/3 + c + 1e30", "(x^3 + K)/3"],
    "correct",
  ],
  [
    formula({ upTo: "constant" }),
    "x^3/3",
    ["C x^3/3", "x^3/3 + Cx", "x^3", "|x^3|/3 + 1e30", "C", "x^3/3 + 1e-9 x"],
    "incorrect",
  ],
  [formula({ upTo: "constant" }), "-cos(x)^2/2 + C", ["sin^2 x/2", "-cos(2x)/4 + C"], "correct"],
  [
    formula({ form: "expanded" }),
    "(x+1)^2",
    ["(x+1)^2", "x(x+2) + 1", "x^2 + 2(x + 1/2)", "x^2 - (-2x - 1)"],
    "incorrect",
    /equal to the solution, but it is not expanded/,
  ],
  [formula({ form: "expanded" }), "(x+1)^2", ["x^2 + 2x + 1", "1 + x*x + 2*x", "(x^2 + 2x + 1)"], "correct"],
  [formula({ form: "factored" }), "2x^3 - 2x", ["2x(x-1)(x+1)", "-2x(1-x)(1+x)", "(x+1)(x-1)2x"], "correct"],
  [
    formula({ form: "factored" }),
    "2x^3 - 2x",
    ["2x^3 - 2x", "2x(x^2-1)", "x(2x-2)(x+1)", "2(x^2-x)(x+1)", "1(2x^3 - 2x)"],
    "incorrect",
    /not factored/,
  ],
  [formula({ form: "factored" }), "x^4 + 4", ["(x^2+2x+2)(x^2-2x+2)"], "correct"],
  [formula({ form: "factored" }), "x^4 + 4", ["x^4 + 4"], "incorrect"],
  [formula({ form: "factored" }), "(x+1)^4", ["x^4+4x^3+6x^2+4x+1", "(x^2+2x+1)^2"], "incorrect"],
  [formula({ form: "factored", variables: ["x", "y"] }), "x^3 - y^3", ["(x-y)(x^2+xy+y^2)"], "correct"],
  [formula({ form: "factored", variables: ["x", "y"] }), "x^2*y - y", ["(x-1)(xy+y)", "y(x^2-1)"], "incorrect"],
  [formula({ form: "factored" }), "x*exp(x) + exp(x)", ["x e^x + e^x"], "incorrect"],
  [formula(), "x", ["2y"], "unreadable", /character 2: y is not a variable.*may use x/],
  [formula(), "x", ["x + foo(x)"], "unreadable", /character 5: foo/],
  [formula(), "x", ["2(x+1"], "unreadable", /character 2: this \( is never closed/],
  [
    formula(),
    "x",
    [
      "x + C",
      "x2",
      "1 1/2 x",
      "0,5x",
      "x +",
      "sin",
      "|x",
      "x)",
      "(x]",
      "x < 1",
      "x/0",
      "sqrt(-1)x",
      "1.2.3",
      "x ± 1",
      "__import__('os')",
      "constructor",
      ["x", "x"],
    ],
    "unreadable",
  ],
  [
    formula(),
    "x",
    [
      "9^9^9^9",
      "x + 99999999!",
      "1e99999999",
      "(".repeat(10_000),
      `${"(".repeat(900)}x${")".repeat(900)}`,
      `${"-".repeat(1900)}x`,
      `${"√".repeat(1900)}x`,
      `${"x^".repeat(900)}x`,
    ],
    "unreadable",
    /too large|at most|too deeply/,
  ],

  [
    equation("x", "y"),
    "y = 2x + 1",
    [
      "2y - 4x = 2",
      "y - 1 = 2x",
      "x = (y-1)/2",
      "y == 2*x + 1",
      "Eq(y, 2*x + 1)",
      "y^3 = (2x+1)^3",
      "(y - 2x - 1)^2 = 0",
      "(y-1)/x = 2",
      "e^y = e^(2x+1)",
    ],
    "correct",
  ],
  [
    equation("x", "y"),
    "y = 2x + 1",
    [
      "0 = 0",
      "y^2 = (2x+1)^2",
      "x(y - 2x - 1) = 0",
      "y = 2x + 1 + 1e-12",
      "y <= 2x + 1",
      "y = |2x + 1|",
      "1 = 0",
      "x = x",
      "(y-2x-1)(y-500) = 0",
    ],
    "incorrect",
  ],
  [equation("x", "y"), "y = exp(x)", ["ln y = x"], "correct"],
  [equation("x", "y"), "y = 1/x", ["xy = 1"], "correct"],
  [equation("x", "y"), "y = sqrt(x)", ["y^2 = x"], "incorrect"],
  [equation("x", "y"), "y = x/3", ["y = 0.3333333x"], "correct"],
  [
    equation("x", "y"),
    "(x-30)^2 + (y+40)^2 = 1",
    ["sqrt((x-30)^2 + (y+40)^2) = 1", "x^2 + y^2 - 60x + 80y + 2499 = 0"],
    "correct",
  ],
  [equation("x", "y"), "(x-30)^2 + (y+40)^2 = 1", ["(x-30)^2 + (y+40)^2 = 2", "(x+30)^2 + (y+40)^2 = 1"], "incorrect"],
  [equation("x"), "x = 2", ["x^3 = 8", "x^2 - 4x + 4 = 0", "2 = x"], "correct"],
  [equation("x"), "x = 1.6e-19", ["x = 3.2e-19", "x = 0"], "incorrect"],
  [equation("x"), "x^2 = 2", ["x = √2 or x = -√2", "|x| = sqrt(2)"], "correct"],
  [
    equation("x"),
    "x < 2",
    ["-x > -2", "2 > x", "x^3 < 8", "-∞ < x < 2", "(-oo < x) & (x < 2)", tex`x \lt 2`],
    "correct",
  ],
  [
    equation("x"),
    "x < 2",
    ["x <= 2", "x > 2", "x < 2 + 1e-12", "x^2 < 4", "x = 2", "x ≠ 2", "-1000 < x < 2"],
    "incorrect",
  ],
  [equation("x"), "x^2 <= 4", ["-2 ≤ x ≤ 2", "|x| <= 2", "x >= -2 and x <= 2", tex`-2 \le x \leq 2`], "correct"],
  [equation("x"), "x^2 <= 4", ["-2 < x <= 2", "x >= -2 or x <= 2"], "incorrect"],
  [
    equation("x"),
    "(x > 3) | (x < 1)",
    ["|x - 2| > 1", "x < 1 or x > 3", "x < 1 | x > 3", "(x-3)/(x-1) > 0"],
    "correct",
  ],
  [equation("x"), "0 < x < 1", ["ln x < 0", "1/x > 1"], "correct"],
  [equation("x"), "x < 1", ["ln x < 0", "x < 1 and x != 0.123"], "incorrect"],
  [equation("x", "y"), "y = x", ["x", "y = ", "y = z"], "unreadable"],

  [
    { type: "matrix" },
    SQUARE,
    [
      "1 2; 3 4",
      "[[1,2],[3,4]]",
      "[1, 2; 3, 4]",
      "1 2\n3 4",
      "((1,2),(3,4))",
      "1 4/2 ; 3 4;",
      tex`\begin{pmatrix}1&2\\3&4\end{pmatrix}`,
      SQUARE,
      [
        ["1", "2,0"],
        ["3", "8/2"],
      ],
    ],
    "correct",
  ],
  [{ type: "matrix" }, SQUARE, ["1 2 3 4", "1; 2; 3; 4", [1, 2, 3, 4]], "incorrect", /read as \d rows? and/],
  [{ type: "matrix" }, SQUARE, ["1 3; 2 4"], "incorrect"],
  [
    { type: "matrix" },
    SQUARE,
    [
      "1 2; 3",
      "1 2; 3 x",
      [
        ["1", ""],
        ["3", "4"],
      ],
      "[]",
    ],
    "unreadable",
  ],
  [{ type: "matrix" }, [[1], [2]], ["1; 2", "[[1],[2]]"], "correct"],
  [{ type: "matrix", arithmetic: true }, [[Math.SQRT1_2, 1]], ["sqrt(2)/2 1", "[1/sqrt(2), 3 - 2]"], "correct"],
  [
    { type: "interval" },
    [1.2, 3.4],
    [
      "(1.2, 3.4)",
      "[1.2; 3.4]",
      "1.2 to 3.4",
      "2.3 ± 1.1",
      "2.3 +/- 1.1",
      "[1,2; 3,4]",
      "(1,2, 3,4)",
      "1.2,3.4",
      "1.2 - 3.4",
      "1.2–3.4",
      "1.2 < mu < 3.4",
      "between 1.2 and 3.4",
      "95% CI: (1.2, 3.4)",
      [1.2, "3.4"],
    ],
    "correct",
  ],
  [{ type: "interval", unit: "cm" }, [-3, -1], ["(-3, -1) cm", "-3 cm to -1 cm", "-2 ± 1 cm", "-3 -1"], "correct"],
  [{ type: "interval", decimals: 1 }, [1.2, 3.48], ["2.3 ± 1.1"], "correct"],
  [{ type: "interval", abs: 0.1 }, [1.2, 3.4], ["2.4 ± 1.2", "(1.2, 3.6)"], "incorrect"],
  [{ type: "interval" }, [1.2, 3.4], ["(1.2, 3.5)", "2.3 ± 2.2"], "incorrect"],
  [{ type: "interval" }, [1.2, 3.4], ["1.2", "(3.4, 1.2)", "1 2 3", "(a, b)", "2.3 ± -1.1"], "unreadable"],
  [
    { type: "pvalue" },
    0.00003,
    ["< 0.001", "p<.001", "p-value < 1e-4", "≤ 0.00003", "3e-5", "p = 0.00003", "P < 0,001", 0.00003],
    "correct",
  ],
  [{ type: "pvalue" }, 0.00003, ["< 0.5", "< 2.2e-16", "> 0.00001", "0.001", "0", "< 0.00003"], "incorrect"],
  [{ type: "pvalue" }, 0, ["< 2.2e-16", "0"], "correct"],
  [{ type: "pvalue", below: 0.05, decimals: 2 }, 0.031, ["< 0.05", "0.03", "3%"], "correct"],
  [
    { type: "set" },
    [1, -2],
    [
      "{1, -2}",
      "1 or -2",
      "x = 1, x = -2",
      "x=-2 or x=1",
      "-2 1",
      "-2; 1,0",
      "1, 1, -2",
      "x ∈ {1,-2}",
      "-0.5 ± 1.5",
      tex`\{1, -2\}`,
      [-2, 1],
    ],
    "correct",
  ],
  [{ type: "set" }, [1, -2], ["1", "1, -2, 0", "none", "±2", "{}"], "incorrect"],
  [{ type: "set" }, [3, -3, 3], ["±3", "x = ±3", "+/- 3", "x = +-3"], "correct"],
  [{ type: "set" }, [], ["none", "∅", "{}", "No real solutions", []], "correct"],
  [{ type: "set" }, [], ["{∅}", "{{}}", "x ∈ { Ø }", tex`\{\emptyset\}`], "unreadable"],
  [{ type: "set" }, [], ["", null], "blank"],
  [
    { type: "set", arithmetic: true },
    [1 + Math.SQRT2, 1 - Math.SQRT2],
    ["1 ± √2", "1 + sqrt(2), 1 - sqrt(2)"],
    "correct",
  ],
  [{ type: "set" }, [1.5, 2], ["1½, 2", "1½ 2", "1 1/2, 2"], "correct"],
  [{ type: "set" }, [1], ["one", "1,,x"], "unreadable"],
  [
    quantity("J/(mol K)"),
    8.314,
    [
      "8.314 J/mol/K",
      "8.314 J/mol K",
      "8.314 J mol^-1 K^-1",
      "8.314 J·mol⁻¹·K⁻¹",
      "0.008314 kJ/(mol*K)",
      "8.314 J/(mol °C)",
      "1.987 cal/molK",
    ],
    "correct",
  ],
  [
    quantity("m"),
    0.005,
    ["5 mm", "5000 µm", "5000 μm", "5000um", "0,5 cm", "5e-3 m", "5 × 10^-3 m", "d = 5 millimetres", "1/2 cm"],
    "correct",
  ],
  [quantity("ohm"), 4700, ["4.7 kΩ", "4700 Ω", "4 700 ohms", "4.7 V/mA"], "correct"],
  [
    quantity("m/s"),
    10,
    ["36 km/h", "10 m/s", "10 m s^-1", "10 ms⁻¹", "22.37 mph", "10 meters per second", "36 kph"],
    "correct",
  ],
  [quantity("m/s"), 10, ["10 kg", "10 km/h", "10 m/s²"], "incorrect", /unit/],
  [quantity("m/s"), 10, ["10", 10, "10 blorps", "m/s", "1,234 m/s", "10 m/"], "unreadable"],
  [quantity("m/s", { sigfigs: 2 }), 10.04, ["22 mph", "10 m/s"], "correct"],
  [quantity("m^2"), 5, ["5 mm"], "incorrect"],
  [quantity("N m"), 12, ["12 Nm", "12 J", "12 kg m2/s2"], "correct"],
  [quantity("1/s"), 2, ["2 Hz", "2 1/s", "2/s", "120 per min"], "correct"],
  [quantity("°C"), 25, ["298.15 K", "77 °F", "25°C", "25 C", "25 degrees Celsius", "25 ℃"], "correct"],
  [quantity("K"), 25, ["25 °C"], "incorrect"],
  [quantity("eV", { rel: 0.01 }), 10, ["10eV", "1.6e-18 J"], "correct"],
  [
    { type: "number", arithmetic: true },
    Math.SQRT1_2,
    ["sqrt(2)/2", "1/√2", "cos(pi/4)", "0.7071", "x = 2^-0.5"],
    "correct",
  ],
  [{ type: "number", arithmetic: true }, 3 * Math.PI, ["3pi", "3π"], "correct"],
  [{ type: "number", arithmetic: true }, 1 - 0.95 ** 10, ["1 - 0.95^10"], "correct"],
  [
    { type: "number", arithmetic: true, unit: "m" },
    19900,
    ["200!/(198! 2!) m", "choose(200, 2)", "sqrt(19900)^2", "19 900"],
    "correct",
  ],
  [{ type: "number", arithmetic: true }, 1, ["9^9^9^9", "1/0", "x", "1,234", "10^400", "1 2"], "unreadable"],
  [
    MATCH,
    ["two", "$\\frac{1}{2}$", "two"],
    [["two", "1/2", "two"], "b c b", "BCB", "1B 2C 3B", "1-b, 2-c, 3-b", "two; 1/2; two"],
    "correct",
  ],
  [MATCH, ["two", "one", "two"], [["one", "two", "two"], ["two", null, "two"], "b ? b"], "incorrect"],
  [MATCH, ["two", "one", "four"], ["3D 1B 2A", "2-a, 3-d, 1-b", "2 A\n1 B\n3 D"], "correct"],
  [MATCH, ["two", "one", "four"], ["2B 1A 3D"], "incorrect"],
  [MATCH, ["two", "one", "four"], ["1B 1A 1D", "1B 2A 4D", "B A 1D"], "unreadable", /each number from 1 to 3/],
  [quantity("Hz"), 50, ["50 hz", "50 HZ", "0.05 khz", "0.05 KHz"], "correct"],
  [{ type: "interval" }, [1, 5], ["1 or 5"], "unreadable"],
  [{ type: "set" }, [1, 2], ["[1,2)", "(1, 2]"], "unreadable", /interval/],
  [equation("x"), "-2 < x <= 5", ["(-2,5]", "(-∞,1)∪(3,∞)"], "unreadable", /as an inequality/],
  [MATCH, ["two", "one", "two"], ["b a", ["two", "one", "five"]], "unreadable"],
  [
    ORDER,
    ["low", "mid", "high", "top"],
    [
      ["low", "mid", "high", "top"],
      "B A D C",
      "badc",
      "low < mid < high < top",
      "low, mid, high, top",
      "B → A → D → C",
    ],
    "correct",
  ],
  [ORDER, ["low", "mid", "high", "top"], ["a b c d", "BA-C", "B; A; D; -"], "incorrect"],
  [ORDER, ["low", "mid", "high", "top"], ["a a c d", "a b c", "----", ["low", null, "high", "top"]], "unreadable"],

  [{ type: "number" }, 0.35, ["-0.35"], "incorrect", /sign/],
  [{ type: "number" }, 0.35, ["35", "0.0035"], "incorrect", /factor of 100/],
  [{ type: "number" }, 0.4567, ["0.46", "0.45", "0.5"], "incorrect", /too few digits/],
  [{ type: "number" }, 0.4567, ["0.47", "7", "0"], "incorrect", /^$/],
  [{ type: "vector" }, [1, -2], ["-1 2"], "incorrect", /sign/],
];

testCases(CASES);

test.each([
  [formula(), "x", "1/2x", tex`\frac{1}{2} x`],
  [formula(), "x", "e^2x", "e^{2} x"],
  [formula(), "x", "sin^2 x - (x+1)", tex`\sin\left(x\right)^{2} - \left(x + 1\right)`],
  [{ type: "number" }, 1, "1½", "1.5"],
  [{ type: "number" }, 1, "5/14", tex`\frac{5}{14} \approx 0.3571428571`],
  [{ type: "matrix" }, [[1, 2]], "5/14 -1/2", tex`\begin{pmatrix}\frac{5}{14} & -\frac{1}{2}\end{pmatrix}`],
  [{ type: "set" }, [1], "±5/14, 1 1/3", tex`\left\{-\frac{5}{14},\ \frac{5}{14},\ \frac{4}{3}\right\}`],
  [{ type: "text" }, "a", "50% of $_^{", tex`\text{50\% of \$\_\textasciicircum \{}`],
  [{ type: "interval" }, [0, 1], "2.3 ± 1.1", tex`\left[1.2,\ 3.4\right]`],
])("%j with the solution %j says how it read %j", async (part, solution, answer, read) => {
  expect((await grade(part, solution, answer)).parts[0].read).toBe(read);
});

test.each([
  [{ type: "number", decimals: 2 }, 2.5, "2.50"],
  [{ type: "number", decimals: 2 }, "2.5", "2.50"],
  [{ type: "number", decimals: 2 }, 2.34567, "2.34567"],
  [{ type: "number", decimals: -1 }, 120, "120"],
  [{ type: "number", sigfigs: 3 }, 0.025, "0.0250"],
  [{ type: "number", sigfigs: 3 }, 1200, "1200"],
  [{ type: "number", sigfigs: 3 }, 0, "0"],
  [quantity("C", { sigfigs: 3 }), 1.6e-19, "1.60e-19 C"],
  [{ type: "pvalue", decimals: 3 }, 0.05, "0.050"],
  [{ type: "interval", decimals: 1 }, [-3, 0.1 + 0.2], "(-3.0, 0.3)"],
  [{ type: "set" }, [5 / 14, -2], "{5/14, -2}"],
  [{ type: "set" }, [0.5, Math.SQRT2], "{0.5, 1.41421}"],
  [{ type: "vector" }, [1 / 3, 2 / 3], "1/3, 2/3"],
  [{ type: "matrix" }, [[5 / 14 + 1e-16, -0.5, 0]], "5/14 -1/2 0"],
  [{ type: "matrix", decimals: 2 }, [[5 / 14, -0.5]], "0.357143 -0.50"],
])("%j shows the solution %j as %s, which is correct", async (part, solution, text) => {
  expect(solutionText(solution, part)).toBe(text);
  expect((await grade(part, solution, text)).score).toBe(1);
});

test("a matrix's solution is typeset with its fractions", () => {
  expect(solutionHtml([[5 / 14, 1]], { type: "matrix" })).toContain(tex`\frac{5}{14}`);
});

test.each([
  ["< 0.05", "Reject", "correct"],
  ["< 0.05", "Keep", "incorrect"],
  ["≤ 0.05", "Keep", "incorrect"],
  ["0.05", "Keep", "correct"],
  ["> 0.05", "Keep", "correct"],
  ["< 0.1", "Keep", "incorrect"],
  ["> 0.01", "Keep", "incorrect"],
])("under the rule p < 0.05, %s followed by %s is %s", async (p, decision, result) => {
  const parts = [{ type: "pvalue" }, { type: "choice", options: ["Reject", "Keep"] }];
  const key = buildAnswerKey({ questions: [], parts }, [0.043, "Reject"]);
  const gradeSection = async ([value]) => [null, { solution: value < 0.05 ? "Reject" : "Keep" }];
  expect((await gradeAllParts(key, [p, decision], { gradeSection })).parts[1].result).toBe(result);
});

describe("partial credit", () => {
  const MULTI = { type: "multi", options: ["v", "w", "x", "y", "z"] };
  test.each([
    [MULTI, ["v", "w"], ["v"], 0.5],
    [MULTI, ["v", "w"], ["v", "w", "x"], 2 / 3],
    [MULTI, ["v", "w"], MULTI.options, 0],
    [MULTI, ["v", "w", "x", "y"], MULTI.options, 0],
    [{ type: "vector" }, [1, 2, 3], "1 2 4", 2 / 3],
    [{ type: "vector" }, [1, 2, 3], "1 2", 0],
    [{ type: "matrix" }, SQUARE, "1 2; 3 5", 0.75],
    [{ type: "interval" }, [1, 2], "1 to 3", 0.5],
    [MATCH, ["one", "two", "four"], ["one", null, "two"], 1 / 3],
    [ORDER, ["low", "mid", "high", "top"], ["top", "low", "mid", "high"], 2 / 3],
    [ORDER, ["low", "mid", "high", "top"], "BA-C", 2 / 3],
    [ORDER, ["low", "mid", "high", "top"], ["top", "high", "mid", "low"], 0],
  ])(
    "%j with the solution %j gives %j a share of %d, and nothing without partial",
    async (part, solution, answer, share) => {
      const { score, parts } = await grade({ ...part, points: 6, partial: true }, solution, answer);
      expect([score, parts[0].score, parts[0].result]).toEqual([
        expect.closeTo(6 * share, 8),
        score,
        share ? "partial" : "incorrect",
      ]);
      expect((await grade(part, solution, answer)).score).toBe(0);
    },
  );

  test("thirds add up to the whole", async () => {
    const parts = Array(3).fill({ type: "number", points: 10 / 3 });
    expect((await gradeAllParts(buildAnswerKey({ questions: [], parts }, [1, 2, 3]), [1, 2, 3])).score).toBe(10);
  });
});

test("feedback is matched by the part's own rules, and never lowers a correct answer's score", async () => {
  const feedback = [
    [
      { answer: "cos(x^2)", message: "Chain rule.", credit: 0.25 },
      { answer: "2x cos(x^2)", message: "No." },
      { answer: "0", message: "Not constant." },
    ],
  ];
  const results = [];
  for (const answer of ["cos x²", "2x cos x²", "x - x", "x"])
    results.push(...(await grade(formula({ points: 2 }), "2*x*cos(x^2)", answer, feedback)).parts);
  expect(results.map(({ result, score, message }) => [result, score, message])).toEqual([
    ["partial", 0.5, "Chain rule."],
    ["correct", 2, undefined],
    ["incorrect", 0, "Not constant."],
    ["incorrect", 0, undefined],
  ]);
});

test.each([
  [formula(), "x + y", /cannot be read.*y is not a variable/],
  [formula(), "sqrt(-1 - x^2)", /not a real number anywhere/],
  [formula({ variables: { x: [2, 1] } }), "x", /lowest value/],
  [equation("x"), "x + 1", /cannot be read/],
  [{ type: "matrix" }, [[1, 2], [3]], /rows of different lengths/],
  [{ type: "interval" }, [2, 1], /low end/],
  [{ type: "pvalue" }, 2, /between 0 and 1/],
  [quantity("blorp"), 1, /not a unit/],
  [MATCH, ["one"], /one option for each prompt/],
  [ORDER, ["low", "low", "mid", "top"], /each option once/],
])("%j cannot have the solution %j", (part, solution, problem) => {
  expect(() => buildAnswerKey({ questions: [], parts: [part] }, [solution])).toThrow(problem);
});
