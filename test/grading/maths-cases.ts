// Complex numbers, limits, unions, multiples and bases: a part, its solution, answers, their result and its message.
const complex = (options = {}, type = "number") => ({ type, complex: true, ...options });
const limit = (options = {}) => ({ type: "number", limit: true, ...options });
const union = (options = {}) => ({ type: "union", ...options });
const scaled = (options = {}) => ({ type: "vector", upTo: "scale", ...options });
const basis = (options = {}) => ({ type: "basis", ...options });
/** Answers are separated by two spaces or a new line, which keeps the table short. */
const each = (...text) =>
  String.raw(...text)
    .trim()
    .split(/\s{2,}/);

const COMPLEX = [
  [
    complex(),
    "3-4*i",
    each`3 - 4i  3-4j  5e^(-0.9273i)  5∠-53.13°  -4i+3  3-j4  3 − 4ⅈ  z = 3-4I  (3-4j)  [1] 3-4i  np.complex128(3-4j)  3,0-4,0i
      5 ∠ 306.87°  5<-53.13 deg  5∠-0.9273 rad  5∠-53,13º  5exp(-0.9273j)  5e^(-j53.13°)  5 cis(-53.13°)  (6-8i)/2
      5(cos 53.13° - i sin 53.13°)  -5∠126.87°  3-4\imaginaryI  5\exponentialE^{-0.9273\imaginaryI}  5\angle-53.13^{\circ}
      5\angle-53{,}13\degree  3-4\mathrm{i}  \frac{6-8i}{2}  5\operatorname{\mathrm{cis}}\left(-53.13\degree\right)`,
    "correct",
  ],
  [complex(), "3-4*i", each`3  -4i  3.001-4i  5∠-53.3°  5.001∠-53.13°  5∠-0.9273°  0  5`, "incorrect"],
  [complex(), "3-4*i", each`3+4i  5∠53.13°`, "incorrect", /imaginary part/],
  [complex(), "3-4*i", each`-3+4i`, "incorrect", /^Check the sign\./],
  [complex(), "3-4*i", each`-4+3i`, "incorrect", /which part is real/],
  [complex(), "3-4*i", each`5e^(-53.13i)`, "incorrect", /radians/],
  [complex(), "3-4*i", each`5∠-53°`, "incorrect", /too few digits/],
  [complex(), "-3+4*i", each`3+4i`, "incorrect", /quadrant/],
  [complex(), "3-4*i", each`5∠-53.13  5∠-0.9273`, "unreadable", /degrees or in radians/],
  [
    complex(),
    "3-4*i",
    each`(2-i)^2  (2-i)(2-i)  1+2-4i  3+4/i  2(1.5-2i)  3+sqrt(-16)  3-2*2i`,
    "unreadable",
    /Work this out/,
  ],
  [complex(), "3-4*i", [...each`3-4k  1,234+2i  10∠30°/2  3-4i, 2  inf`, "1+i".repeat(200)], "unreadable"],
  [
    complex({ arithmetic: true }),
    "3-4*i",
    each`(2-i)^2  3+4/i  3-sqrt(-16)  25/(3+4j)  conj(3+4i)  3+4e^(-iπ/2)`,
    "correct",
  ],
  [complex({ arithmetic: true }), 1, each`1/(i^2+1)  ln(0)  9^9^9^9 i  floor(i)`, "unreadable"],
  [complex(), "exp(I*pi/3)", each`1/2+√3/2 i  (1+i√3)/2  e^(iπ/3)  1∠π/3  1∠60°  1∠-300°  0.5+0.866i`, "correct"],
  [complex(), "6.123233995736766e-17+1*i", each`i  j  1i  0+i  e^(iπ/2)`, "correct"],
  [complex(), -2, each`-2  -2+0i  2∠180°  2∠-180°  2e^(iπ)`, "correct"],
  [complex(), 0, each`0  0i  0∠30°`, "correct"],
  [complex(), "1000.5+0.5*i", each`1000.5-0.5i  1000.5`, "incorrect"],
  [complex(), "1.5e-20-2.5e-20*i", each`0  1.5e-20  1.5e-20+2.5e-20i`, "incorrect"],
  [complex({ rel: 0.01 }), "100+0.01*i", each`100  100.5-0.5i  100∠0.5°`, "correct"],
  [complex({ decimals: 2 }), "1.234+5.678*i", each`1.23+5.68i  5.81∠77.74°  5.81e^(1.36i)`, "correct"],
  [complex({ decimals: 2 }), "1.234+5.678*i", each`1.24+5.68i  5.81∠77.9°  5.81e^(1.37i)`, "incorrect"],
  [complex({ sigfigs: 3, form: "polar" }), "2∠-5.3°", each`2.00∠-5.30°  2∠355°`, "correct"],
  [complex({ sigfigs: 3, form: "polar" }), "2∠-5.3°", each`2∠-5.0°  2∠3597°  2`, "incorrect"],
  [complex({ form: "polar", arithmetic: true }), "3-4*i", each`3-4i  (2-i)^2`, "unreadable", /polar form/],
  [complex({ form: "rectangular" }), "3-4*i", each`5∠-53.13°`, "unreadable", /a \+ bi/],
  [complex({ unit: "Ω", complex: "j" }), "3-4*i", each`3-4j Ω  (3 - j4) Ω  Z = 5∠-53.13°Ω  3-4j\,\Omega`, "correct"],
  [complex({ partial: true }), "3-4*i", each`3+i  1-4i  5∠10°`, "partial"],
  [
    complex({}, "vector"),
    ["1+2*i", 3, "-i"],
    [
      ...each`1+2i, 3, -i  (1 + 2i; 3; -j)  1 + 2i 3 -i  <1+2i, 3, -i>  [(1+2j), 3, -1j]  [1] 1+2i 3+0i 0-1i
        [ 1. +2.j 3. +0.j -0. -1.j]  array([1.+2.j, 3.+0.j, -0.-1.j])  (1+2i, 3 ∠ 0°, 1<-90°)
        \begin{pmatrix}1+2\imaginaryI\\ 3\\ -\imaginaryI\end{pmatrix}`,
      ["1+2i", 3, "-i"],
    ],
    "correct",
  ],
  [complex({}, "vector"), ["1+2*i", 3], each`3, 1+2i  1, 2i, 3  1-2i, 3  2+4i, 6`, "incorrect"],
  [complex({}, "vector"), ["1.5+2*i", 0.5], each`1,5+2i; 0,5  (1,5+2i; 0,5)`, "correct"],
  [complex({ partial: true }, "vector"), ["1+2*i", 3], each`1+2i, 4`, "partial"],
  [
    complex({}, "matrix"),
    [
      ["1+i", 2],
      ["-i", 0],
    ],
    [
      ...each`1+i 2; -i 0  1 + i, 2; -i, 0  [[(1+1j), (2+0j)], [-1j, 0]]  ((1+i, 2), (-i, 0))  [[1.+1.j 2.+0.j] [0.-1.j 0.+0.j]]
        \begin{pmatrix}1+i & 2\\ -i & 0\end{pmatrix}`,
      [
        ["1 + i", "2"],
        ["1∠-90°", "0"],
      ],
    ],
    "correct",
  ],
  [
    complex({}, "matrix"),
    [
      ["1+i", 2],
      ["-i", 0],
    ],
    each`1+i -i; 2 0  1+i 2 -i 0  1-i 2; i 0`,
    "incorrect",
  ],
  [
    complex({}, "set"),
    ["1+2*i", "1-2*i", 3],
    each`1±2i, 3  3, 1 - 2i, 1 + 2i  {3; 1+-2j}  x = 3 or x = 1 ± 2i  {(1+2j), (1-2j), 3}  \left\lbrace3,1\pm2\imaginaryI\right\rbrace  (2±4i)/2, 3`,
    "correct",
  ],
  [complex({}, "set"), ["1+2*i", "1-2*i"], each`1+2i  1+2i, 1+2i`, "incorrect", /there are more/],
  [complex({}, "set"), ["1+2*i", "1-2*i"], each`none  1±2i, 0  -1±2i  1±i`, "incorrect"],
  [complex({}, "set"), ["1+2*i", "1-2*i"], each`1 +/- 2i  1 +- 2i  1 ±2i`, "correct"],
  [complex({}, "set"), ["1.5+2*i"], each`{1.5 + 2i}`, "correct"],
  [complex({}, "set"), [], each`none  ∅  {}`, "correct"],
];

const COMPLEX_FORMULAS = [
  [
    complex({}, "formula"),
    "exp(I*x)",
    each`cos x + i sin x  e^(jx)  e^(xi)  cis(x)  1∠x  \exponentialE^{\imaginaryI x}`,
    "correct",
  ],
  [complex({}, "formula"), "exp(I*x)", each`cos x  e^(-ix)  e^x  cos x + i |sin x|  e^(ix) + 10^-30 i`, "incorrect"],
  [complex({}, "formula"), "r*exp(I*theta)", each`re^(iθ)  r∠θ  r(cos θ + i sin θ)`, "correct"],
  [complex({}, "formula"), "Abs(z)**2", each`z conj(z)  z\overline{z}  Re(z)^2 + Im(z)^2`, "correct"],
  [complex({}, "formula"), "Abs(z)**2", each`z^2  Re(z)^2  Re(z^2)`, "incorrect"],
  [complex({}, "formula"), "conjugate(w)", each`w`, "incorrect"],
  [complex({ variables: { z: [null, null] } }, "formula"), "Abs(z)**2", each`z^2`, "correct"],
  [complex({}, "formula"), "1/sqrt(1+w^2)", each`|1/(1+jw)|`, "correct"],
  [complex({}, "formula"), "I*abs(x-5000)", each`i(5000-x)  i(x-5000)`, "incorrect"],
  [complex({}, "formula"), "abs(x)", each`x + 0 floor(sqrt(x))`, "incorrect"],
  [complex({}, "formula"), "I*(-1)^n/n", each`i cos(pi n)/n  i^(2n+1)/n  (-1)^(n+1)/(i n)`, "correct"],
  [complex({}, "formula"), "I*(-1)^n/n", each`i/n  i^n/n  (-1)^n/n`, "incorrect"],
  [complex({}, "formula"), "cos(pi*t)", each`(-1)^t  cos(pi t) + 0 t!`, "incorrect"],
  [
    complex({ variables: ["R", "omega", "C"] }, "formula"),
    "R+1/(I*omega*C)",
    each`R - j/(ωC)  R + 1/(i omega C)`,
    "correct",
  ],
  [
    complex({ variables: ["R", "omega", "C"] }, "formula"),
    "R+1/(I*omega*C)",
    each`R + j/(ωC)`,
    "incorrect",
    /imaginary part/,
  ],
  [complex({ variables: ["i", "R"] }, "formula"), "I*i*R", each`jiR  i R sqrt(-1)`, "correct"],
  [complex({ variables: ["i", "R"] }, "formula"), "I*i*R", each`i^2 R  -R  j j R`, "incorrect"],
  [complex({ variables: ["j", "I"] }, "formula"), "i*j + I", each`I + j i`, "correct"],
  [complex({ variables: ["j", "I"] }, "formula"), "i*j + I", each`i + i j  I - 1`, "incorrect"],
  [{ type: "formula" }, "i^2", each`-1`, "incorrect"],
  [{ type: "formula", variables: ["r", "i", "m"] }, "r*e*i*m", each`re im  im(re)`, "correct"],
  [
    complex({ upTo: "constant", requireConstant: true }, "formula"),
    "-I*exp(I*x)",
    each`e^(ix)/i + C  sin x - i cos x + 3i + C`,
    "correct",
  ],
  [
    complex({ upTo: "constant", requireConstant: true }, "formula"),
    "-I*exp(I*x)",
    each`e^(ix)/i  e^(ix) + C`,
    "incorrect",
  ],
  [complex({ form: "factored" }, "formula"), "(z-2*I)*(z+2*I)", each`(z+2i)(z-2i)`, "correct"],
  [complex({ form: "factored" }, "formula"), "(z-2*I)*(z+2*I)", each`z^2+4`, "incorrect", /not factored/],
];

const LIMITS = [
  [
    limit(),
    "inf",
    each`inf  ∞  oo  +infinity  Inf  \infty  +\infty  positive infinity  L = ∞  [1] Inf  unendlich`,
    "correct",
  ],
  [limit(), "-inf", each`-inf  −∞  -oo  -infinity  - Infinity  -\infty  negative infinity  moins l’infini`, "correct"],
  [
    limit(),
    "DNE",
    each`DNE  dne  does not exist  Doesn’t exist.  The limit does not exist  no limit  undefined  [1] "DNE"  \text{DNE}
      \operatorname{\mathrm{DNE}}  no existe  n'existe pas  nao existe  Existiert nicht`,
    "correct",
  ],
  [limit(), "AccumBounds(-1, 1)", each`DNE`, "correct"],
  [limit(), "inf", each`-inf  -∞`, "incorrect", /sign/],
  [limit(), "-inf", each`inf  0  -1e308`, "incorrect"],
  [limit(), "inf", each`DNE`, "incorrect", /infinite limit is written/],
  [limit(), 3, each`DNE`, "incorrect", /infinite limit is written/],
  [limit(), "DNE", each`inf  -inf  0`, "incorrect"],
  [limit(), 0.5, [...each`1/2  0,5  \frac12  \frac{1}{2}  0{,}5  5\cdot10^{-1}`, 0.5], "correct"],
  [limit(), 1, ["1".repeat(401)], "unreadable", /more than 400/],
  [limit({ abs: 1e300 }), 0.5, each`inf  DNE`, "incorrect"],
  [limit({ arithmetic: true }), "exp(2)", each`e^2  7.389`, "correct"],
  [limit(), "inf", each`±∞  diverges  NaN  inf - inf  1/0  1e999  --inf`, "unreadable"],
];

const UNIONS = [
  [
    union(),
    "(-inf, -2) U [3, inf)",
    each`(-inf, -2) U [3, inf)  x < -2 or x ≥ 3  R \ [-2, 3)  R\[-2,3)  ℝ ∖ [-2, 3)  R - [-2, 3)  [3,∞)u(-∞,-2)  (−∞; −2) ∪ [3; +∞)
      ]-inf;-2[ U [3;inf[  -2 > t or 3 <= t  x<-2 U x>=3  x < -2 oder x >= 3  x ∈ (-oo,-2) ∪ [3,oo)  D = (-inf,-2), [3,inf)
      {x | x < -2 or x ≥ 3}  {x ∈ R : x < -2 ∨ x ≥ 3}  (-inf,-2) union [3,4] or (3.5, infinity)  x<-2 or x=3 or x>3
      Union(Interval.open(-oo, -2), Interval(3, oo))  ((3 <= x) & (x < oo)) | ((-oo < x) & (x < -2))  [1] "(-Inf, -2) U [3, Inf)"
      \left(-\infty,-2\right)\cup\left\lbrack3,\infty\right)  x<-2\lor x\ge3  x<-2\text{ or }x\geq 3
      \mathbb{R}\setminus\left\lbrack-2,3\right)  \left\lbrace x\mid x<-2\vee x\ge3\right\rbrace  (-\infty,-2)\ \cup\ [3,\infty)`,
    "correct",
  ],
  [
    union(),
    "(-inf, -2) U [3, inf)",
    each`(-inf,-2] U [3,inf)  x<-2 or x>3  x<-2 or x>=3 or x=0`,
    "incorrect",
    /which ends/,
  ],
  [union(), "(-inf, -2) U [3, inf)", each`[-2, 3)  -2 < x < 3`, "incorrect", /Test a number/],
  [
    union(),
    "(-inf, -2) U [3, inf)",
    each`x < -2 and x ≥ 3  [3, inf)  R  empty  (-1e308,-2) U [3,inf)  (-inf,-2.001) U [3,inf)`,
    "incorrect",
  ],
  [
    union(),
    "[2, 5]",
    each`[2,5) U {5}  {2} U (2,5]  [2,4) U [3,5]  [0,5] ∩ [2,9)  x>=2 and x<=5  5 ≥ x ≥ 2  x >= 2 y x <= 5  [2,6) \ (5,6)`,
    "correct",
  ],
  [union(), "[2, 7]", each`[2,5) U (5,7]  [2,7] \ {5}  [2,4.9999] U [5,7]`, "incorrect"],
  [
    union(),
    "[2,5) U (5,7]",
    each`[2,7] \ {5}  [2,7]\{5}  [2,7]\setminus\{5\}  2<=x<=7, x≠5  2 ≤ x ≤ 7 and x != 5`,
    "correct",
  ],
  [union(), "[2,5) U (5,7]", each`[2,7]`, "incorrect"],
  [union({ abs: 0.1 }), "[2,5) U (5,7]", each`[2,4.99) U (5.01,7]`, "incorrect"],
  [union({ abs: 0.1 }), "{1.5}", each`[1.49, 1.51]`, "incorrect"],
  [
    union(),
    "{1} U (2, 3]",
    each`{1} ∪ (2, 3]  x = 1 or 2 < x ≤ 3  [1,1] U (2,3]  \{1\}\cup(2,3]  Union({1}, Interval.Lopen(2, 3))`,
    "correct",
  ],
  [
    union(),
    "R \\ {-1, 1}",
    each`x ≠ ±1  x != -1, 1  x≠1 and x≠-1  x ∈ R, x ≠ 1, x ≠ -1  all real numbers except -1 and 1  R-{1;-1}  (-inf,-1)U(-1,1)U(1,inf)`,
    "correct",
  ],
  [union(), "(0, inf)", each`x > 0, x ∈ R  {x | x > 0, x ∈ R}  {x | x ∈ R, x > 0}  x ∈ R and x > 0`, "correct"],
  [union(), "R", each`x > 0, x ∈ R  x ≠ 0, x ∈ R  {x | x ≠ 0, x in R}  x = 2, x ∈ R`, "incorrect"],
  [union(), "R", each`x ≠ 1, x ∈ [0, inf)  x ≠ 1, [0, inf)  R \ {1}, {2}`, "unreadable", /union or an intersection/],
  [union(), "empty", each`x = 1 and x = 2  x ∈ (0, 1) and (2, 3)`, "unreadable", /union or an intersection/],
  [union(), "(0, inf)", each`{y | x > 0}`, "unreadable", /same variable/],
  [union(), "{1.5}", each`{1.5}  {1,5;}  {3/2}`, "correct"],
  [union(), "R \\ {-1, 1}", each`x ≠ 1 or x ≠ -1  R`, "incorrect"],
  [
    union(),
    "EmptySet",
    each`empty  ∅  {}  none  no solution  \emptyset  \varnothing  keine  x < 1 and x > 2`,
    "correct",
  ],
  [union(), [], each`{0}  R`, "incorrect"],
  [union(), [], each`{∅}  {{}}`, "unreadable"],
  [union(), "Reals", each`R  ℝ  all real numbers  (-inf, inf)  x < 1 or x > 0  \mathbb{R}  \R`, "correct"],
  [
    union(),
    "(1.5, 2.5]",
    each`(1,5; 2,5]  (1,5, 2,5]  1,5 < x ≤ 2,5  (3/2, 2 1/2]  \left(\frac32,\frac{5}{2}\right\rbrack  (1{,}5;2{,}5]`,
    "correct",
  ],
  [
    union(),
    "[-sqrt(2), pi/2)",
    each`[-√2, π/2)  [-1.414, 1.571)  -\sqrt{2}\le\theta<\frac{\pi}{2}  -2^(1/2) <= x < pi/2`,
    "correct",
  ],
  [union(), "(0, E]", each`0 < x ≤ e  0 < x <= E  (0, exp(1)]`, "correct"],
  [union(), "[-sqrt(2), pi/2)", each`[-1.4, 1.6)`, "incorrect", /too few digits/],
  [union({ unit: "V" }), "(5, inf)", each`U > 5  E > 5  R > 5 V  (5, inf) V`, "correct"],
  [union({ partial: true }), "(0, 1) U [2, 3]", each`(0,1)  (0,1) U (2,3)  (0,1) U [2,3] U {9}`, "partial"],
  [union(), "[3, inf)", each`[3, inf]  3 <= x <= inf  {inf}`, "unreadable", /Infinity is not a real number/],
  [union(), "empty", each`(5, 2)  (2, 2)  3 < x < 2  (inf, 3)  x > inf`, "unreadable", /no numbers in it/],
  [union(), "(2, inf)", each`2x > 4  |x| > 2  x^2 > 4  x > 2 or y > 3  1 < 2`, "unreadable", /Solve each/],
  [union(), "(2, inf)", each`x < 1, x > 2  (0,1) and (2,3)`, "unreadable", /union or an intersection/],
  [
    union(),
    "(2, inf)",
    each`2  2, inf  (2, inf  (1,2,3)  1 < x > 2  x ≠ 1,2  (1,234; 5000)  (a, b)  (1/0, 2)  (1,2) U`,
    "unreadable",
  ],
  [
    union(),
    "(2, inf)",
    ["(2, 3) U ".repeat(120), `${"(".repeat(200)}x > 2${")".repeat(200)}`],
    "unreadable",
    /more than/,
  ],
];

const VECTORS = [
  [
    { type: "vector", arithmetic: true },
    [0.5, 2 ** 0.5, -1],
    each`1/2, sqrt(2), 1 - 2  (cos(pi/3); √2; -1)  1/2 (1, 2√2, -2)  \left\langle\frac12,\sqrt2,-1\right\rangle`,
    "correct",
  ],
  [{ type: "matrix" }, [[0.5, -0.25]], each`\begin{pmatrix}\frac{1}{2} & -\frac14\end{pmatrix}`, "correct"],
  [{ type: "vector" }, [1, 2], each`<1, 2>  ⟨1; 2⟩`, "correct"],
  [{ type: "vector" }, [1, 2], each`1, 1+1`, "unreadable"],
  [
    scaled(),
    [1, 2, -3],
    [
      ...each`1 2 -3  (-2, -4, 6)  <1/3, 2/3, -1>  [1e-300, 2e-300, -3e-300]  1e300 2e300 -3e300  (0.2673, 0.5345, -0.8018)  0.3333 0.6666 -1
        (1/√14, 2/√14, -3/√14)  1/sqrt(14) (1, 2, -3)  -(1, 2, -3)  v = (1,2,-3)^T  (0,5; 1; -1,5)  0,5; 1; -1,5  c(1, 2, -3)  [[1], [2], [-3]]
        Matrix([[1], [2], [-3]])  \begin{pmatrix}1\\ 2\\ -3\end{pmatrix}  \frac{1}{\sqrt{14}}\begin{bmatrix}1\\ 2\\ -3\end{bmatrix}`,
      [2, 4, -6],
      "1\n2\n-3",
    ],
    "correct",
  ],
  [
    scaled(),
    [1, 2, -3],
    each`(1, 2, -3.001)  (1000, 2000, -3001)  1e-300 2e-300 -4e-300  1e300 2e300 0  (1, 2)  (1, 2, -3, 0)  (0, 0, 1)`,
    "incorrect",
  ],
  [scaled(), [1, 2, -3], each`0 0 0  0(1, 2, -3)  (1-1, 0, 0)`, "incorrect", /zero vector/],
  [scaled(), [1, 2, -3], each`1 2 3  -2 4 6`, "incorrect", /signs/],
  [scaled(), [1, 2, -3], each`-3 2 1`, "incorrect", /order/],
  [scaled(), [1, 2, -3], each`0.33 0.67 -1`, "incorrect", /too few digits/],
  [scaled(), [1, 2], each`(1, 2)/sqrt(5)  [-2; -4] / 3  (1+2)(1, 2)  1e-3(1, 2)  (1 + 1)/3 (1, 2)`, "correct"],
  [scaled(), [1, 1], each`1+2(1, 1)  3 -2(1, 1)  (1, 1)/2+1  1/(1, 1)`, "unreadable"],
  [scaled(), [1000, 1001], each`1 1  0.5 0.5  1001 1002  1001 1000`, "incorrect"],
  [scaled(), [1e9, 1], each`1 0  1e9 2`, "incorrect"],
  [scaled(), [1, 0], each`1 1e-9  1e9 1`, "incorrect"],
  [scaled(), [0.4472135954999579, 0.8944271909999159, 1.1e-16], each`1 2 0  -0.447 -0.894 0`, "correct"],
  [scaled(), [1, (1 + 5 ** 0.5) / 2], each`(2, 1+√5)  1 1.618  1 1.619  0.618 1`, "correct"],
  [scaled(), [1, (1 + 5 ** 0.5) / 2], each`1 1.6  5 8  1 1.621`, "incorrect"],
  [scaled({ decimals: 2 }), [1, 2, 3], each`0.27 0.53 0.80  0.33 0.67 1`, "correct"],
  [
    scaled({ decimals: 2 }),
    [1, 2, 3],
    each`0.01 0.01 0.01  0.001 0.002 0.004  0.27 0.56 0.80  100 200 301`,
    "incorrect",
  ],
  [scaled(), [1, 2], each`(1, 2  <1, 2`, "unreadable", /in brackets/],
  [scaled({ abs: 10 }), [1, 2], each`1 1  2 1  1 0`, "incorrect"],
  [scaled({ arithmetic: false }), [1, 1], each`√2 √2`, "unreadable"],
  [scaled(), [1, 1], [...each`(1, 1), (2, 2)  (i, i)  (t, t)`, "1 ".repeat(501)], "unreadable"],
  [scaled({ complex: true }), [1, "i"], each`(1, i)  (i, -1)  (1+i, -1+i)  (1/√2, i/√2)  (2∠30°, 2∠120°)`, "correct"],
  [scaled({ complex: true }), [1, "i"], each`(1, -i)  (i, 1)  (1, 1)  (1+i, 1+i)`, "incorrect"],
];

const PLANE = [
  [1, 0, 1],
  [0, 1, 1],
];
const BASES = [
  [
    basis(),
    PLANE,
    [
      ...each`(1,0,1), (0,1,1)  <1,0,1>, <0,1,1>  {(1,1,2), (1,-1,0)}  [[2,0,2],[0,-1,-1]]  1 0 1; 0 1 1  (1,0,1)(0,1,1)  (1,0,1) and (0,1,1)
        span{(1,0,1)^T, (0,1,1)^T}  v1 = (1,0,1), v2 = (0,1,1)  (0,5; 0; 0,5), (0; 1; 1)  list(c(1,0,1), c(0,1,1))  [[1 0 1] [0 1 1]]
        [Matrix([[1], [0], [1]]), Matrix([[0], [1], [1]])]  (1/√2, 0, 1/√2), (-1/√6, 2/√6, 1/√6)  (0.7071, 0, 0.7071), (-0.4082, 0.8165, 0.4082)
        1/√2 (1, 0, 1), 1/√6 (-1, 2, 1)  -(1, 0, 1), (0, 1, 1)  {(1, 0, 1)/√2, (0, 1, 1)/√2}
        (1e-200, 0, 1e-200), (0, 1e200, 1e200)  (1000, 1000, 2000), (1000, 1001, 2001)  (1, 0, 1), (1, 0.000001, 1.000001)
        \left\lbrace\begin{pmatrix}1\\ 0\\ 1\end{pmatrix},\begin{pmatrix}0\\ 1\\ 1\end{pmatrix}\right\rbrace
        \left\langle1,0,1\right\rangle,\left\langle0,1,1\right\rangle`,
      PLANE,
      "1 0 1\n0 1 1",
    ],
    "correct",
  ],
  [
    basis(),
    PLANE,
    each`(1,0,1), (2,0,2)  (1,0,1), (0,1,1), (1,1,2)  (1,2,3), (0.333, 0.667, 1.001)  (3,7,10), (0.4286, 1, 1.429)`,
    "incorrect",
    /not linearly independent/,
  ],
  [basis(), PLANE, each`(1,0,1)  1 1 2`, "incorrect", /whole space/],
  [
    basis(),
    PLANE,
    each`(1,0,1), (0,1,2)  (1,0,1), (0,1000,1001)  (1,0,1), (0,1e-200,0)  (1,0,1), (1,0,1.001)`,
    "incorrect",
    /Vector 2 is not/,
  ],
  [basis(), PLANE, each`(1,0,1), (0,1,1), (0,0,0)  (1,0,1), (0,0,0)`, "incorrect", /zero vector/],
  [basis(), PLANE, each`(1,0), (0,1)  (1,0,0), (0,1,0), (0,0,1)  none`, "incorrect"],
  [
    basis(),
    PLANE,
    [
      ...each`(1,0,1), (0,1)  (1,0,1), (0,1,  (a,b,c)  \begin{pmatrix}1&0\\0&1\\1&1\end{pmatrix}`,
      "(1,0,1) ".repeat(13),
    ],
    "unreadable",
  ],
  [
    basis({ partial: true }),
    PLANE,
    each`(1,0,1)  (1,0,1), (0,0,1)  (1,0,1), (0,1,1), (1,1,2)  (1,0,1), (0,1,1), (0,0,0)`,
    "partial",
  ],
  [
    basis(),
    [
      [0.2672612, 0.5345225, 0.8017837],
      [-0.4082483, 0.8164966, 0.4082483],
    ],
    each`(1,0,1), (0,1,1)  (1,-1,0), (5,7,12)`,
    "correct",
  ],
  [basis(), [[[1], [2]]], each`(2, 4)  {<-1, -2>}  1 2  [[1, 2]]`, "correct"],
  [basis(), PLANE, each`(0.333, 0.667, 1), (1, 2, 3)`, "incorrect", /not linearly independent/],
  [basis(), PLANE, each`(0.333, 0.667, 1), (1, 0, 1)  (0.5, 0.5, 1), (1000, 1001, 2001)`, "correct"],
  [
    basis(),
    [
      [1, 1],
      [1.001, 1],
    ],
    each`(1, 1), (1.001, 1)`,
    "correct",
  ],
  [basis(), [], each`{∅}  {{}}`, "unreadable"],
  [basis(), [], each`none  {}  empty`, "correct"],
  [basis(), [], each`(0, 0)  (1, 0)`, "incorrect"],
  [
    basis({ complex: true }),
    [
      [1, "i", 0],
      [0, 0, 1],
    ],
    each`(i, -1, 0), (1, i, 2+i)`,
    "correct",
  ],
  [
    basis({ complex: true }),
    [
      [1, "i", 0],
      [0, 0, 1],
    ],
    each`(1, i, 0), (i, -1, 0)  (1, -i, 0), (0, 0, 1)`,
    "incorrect",
  ],
];

export const MATHS_CASES = [...COMPLEX, ...COMPLEX_FORMULAS, ...LIMITS, ...UNIONS, ...VECTORS, ...BASES];
