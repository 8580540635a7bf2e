FORMULAS = [
    r"\left[\begin{array}{cc|c} 1 & 2 & 3 \\ \hline 4 & 5 & 6 \end{array}\right] \quad"
    r"\begin{array}{|l|r|} \hline a & 2 \\ \hline 400 & 5000 \\ \hline \end{array} \quad"
    r"\begin{pmatrix} 1 & -2 \\ 3 & 4 \end{pmatrix} \begin{vmatrix} a & b \\ c & d \end{vmatrix}",
    r"f(x) = \begin{cases} x^2 & \text{if } x > 0 \\ 0 & \mbox{otherwise} \end{cases}",
    r"\begin{aligned} s^2 &= \frac{1}{n-1} \sum_{i=1}^n (x_i - \bar{x})^2 \\ &= 4.5 \end{aligned}",
    r"\int_0^\infty e^{-x} \, dx + \lim_{h \to 0} \frac{f(x+h) - f(x)}{h} + f'(x) + \sqrt[3]{x} + \binom{n}{k}",
    r"\boxed{x = 1} + \cancel{y} + \textcolor{red}{z} + \underbrace{a + b}_{c} \overset{iid}{\sim} \xrightarrow{p} {a \over b}",
    r"\mathbb{R}, \mathcal{N}(0, 1), \boldsymbol{\beta}, \mathbf{X}, \vec{v}, \hat{p}, \overline{AB}, \Gamma, \big( |x| \big)",
    " + ".join(f"a_{{{n}}} x^{{{n}}}" for n in range(1, 17)),
]
{
    "context": "".join(f"$${tex}$$\n\n" for tex in FORMULAS)
    + r"Inline: $\mbox{sd}(X) = 3{,}5$, $1{,}000{,}000$, $P(A \mid B) \neq -5\%$, $\sin x \cdot \log_2 y$, "
    + r"$\operatorname{Var}(X) \le 9.8\,\mathrm{m/s^2}$, $30^\circ$, $H_0\colon \mu = \mu_0$, $n!$, $\chi^2_{3}$, $\frac{1}{2}$.",
    "parts": [{"type": "choice", "options": [r"$\frac{1}{2}$", r"$\{1, 2\}$", "y ~ x #1"]}],
    "solutions": r"$\frac{1}{2}$",
}
