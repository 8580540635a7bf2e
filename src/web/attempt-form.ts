import { html, raw } from "hono/html";
import { tablesIn } from "../bank/data-table.ts";
import { letterOf, plural } from "../core/text.ts";
import type { ExerciseBody, Mark, Part, SolutionBody } from "../core/types.ts";
import { pairSolutions } from "../grading/answer-key.ts";
import { sumPoints } from "../grading/mark.ts";
import { describeReading } from "../grading/read-number.ts";
import { solutionText } from "../grading/solution-text.ts";
import { precisionText } from "../grading/tolerance.ts";
import { exerciseHtml, explanationHtml, solutionHtml } from "../markup/instance.ts";
import { type Attempt, partsOf } from "./attempt.ts";
import { type Html, link } from "./layout.ts";

const RESULTS: Record<Mark["result"], string> = {
  correct: "Correct.",
  incorrect: "Not right.",
  unreadable: "Could not be read.",
  blank: "Not answered.",
  manual: "Compare this with the solution yourself.",
};

function input(part: Part | undefined, name: string, id: string, typed: string[], options: string[]): Html {
  const [value = ""] = typed;
  if (part?.type === "choice" || part?.type === "multi") {
    const type = part.type === "choice" ? "radio" : "checkbox";
    const boxes = options.map(
      (option, at) =>
        html`<label class="option"><input type="${type}" name="${name}" value="${at}" ${typed.includes(String(at)) ? "checked" : ""}><span>${raw(option)}</span></label>`,
    );
    return html`${part.type === "multi" ? html`<p class="hint">Tick all that apply.</p>` : ""}${boxes}`;
  }
  const described = html`name="${name}" aria-labelledby="${id}-question" aria-describedby="${id}-precision ${id}-reading ${id}-result"`;
  if (part?.type === "essay") return html`<textarea ${described} rows="4">\n${value}</textarea>`;
  const precision = precisionText(part ?? {});
  const { type = "", unit = "" } = part ?? {};
  return html`<p class="answer"><input type="text" ${described} value="${value}" data-type="${type}" data-unit="${unit}" autocomplete="off" autocapitalize="off" spellcheck="false">
    ${unit && html`<span>${unit}</span>`} ${precision && html`<span class="hint" id="${id}-precision">${precision}</span>`}</p><p class="hint" id="${id}-reading">${describeReading(value, type, unit)}</p>`;
}

function partField(
  { exercise, typed, grade }: Attempt,
  index: number,
  question: string | undefined,
  options: string[],
): Html {
  const part = partsOf(exercise)[index];
  const id = `e${exercise.id}-${index}`;
  const mark = grade?.parts[index];
  const letter = partsOf(exercise).length > 1 ? html`<b class="letter">${letterOf(index)}.</b> ` : "";
  const points = part?.points === undefined ? "" : html`<span class="hint">[${plural(part.points, "point")}]</span>`;
  return html`<div class="part" role="group" aria-labelledby="${id}-question">
    <div class="question" id="${id}-question">${letter}<div class="prose">${question ? raw(question) : html`<p>Your answer</p>`}</div>${points}</div>
    ${input(part, `part${index}`, id, typed[index] ?? [], options)}
    <p class="result ${mark?.result}" id="${id}-result" data-letter="${letterOf(index)}">${mark && `${RESULTS[mark.result]} ${mark.message ?? ""}`.trim()}</p>
  </div>`;
}

export function solutionPanel(exercise: ExerciseBody, solution: SolutionBody): Html {
  const values = pairSolutions(exercise, solution.solutions) ?? [solution.solutions].flat();
  const answers = values.map((value, index) =>
    raw(solutionHtml(solutionText(value, exercise.parts?.[index]), exercise.parts?.[index])),
  );
  const list =
    answers.length === 1
      ? html`<p>${answers[0]}</p>`
      : html`<ol type="a">${answers.map((answer) => html`<li>${answer}</li>`)}</ol>`;
  return html`<div class="solution prose" tabindex="-1"><p class="heading">Solution</p>${list}${raw(explanationHtml(solution, exercise))}</div>`;
}

/** It works as a plain form. With script, the reply's results are moved into it and the page stays put. */
export function attemptForm(attempt: Attempt, path: string, offersSolution = true): Html {
  const { exercise, grade, solution, notice, maySolve } = attempt;
  const { id, seed, rev } = exercise;
  const { context, questions, options } = exerciseHtml(exercise);
  const parts = partsOf(exercise);
  const byMachine = sumPoints(parts.map((part) => (part?.type === "essay" ? 0 : (part?.points ?? 1))));
  const buttons = maySolve
    ? html`<button name="do" value="check">Check</button> ${offersSolution && html`<button name="do" value="solve" class="quiet">Show solution</button>`}`
    : "";
  const outcome = grade
    ? `${grade.score} of ${plural(byMachine, "point")}.`
    : maySolve
      ? ""
      : "This is for marks, so it has no checking and no solution here.";
  return html`<form class="attempt" method="post" action="${link(path, { seed, rev })}" data-instance="${id}:${rev}:${seed}" data-points="${maySolve ? byMachine : 0}">
    <div class="prose">${raw(context)}</div>
    ${tablesIn(exercise.random).map(({ name }) => html`<p class="download"><a href="${link(`${path.replace(/\/$/, "")}/data.csv`, { seed, rev, name })}">Download ${name ?? "the data"} (CSV)</a></p>`)}
    ${parts.map((_, index) => partField(attempt, index, questions[index], options[index] ?? []))}
    <p class="actions">${buttons} <a class="button quiet" href="${path}">New version</a></p>
    <p class="outcome" data-score="${grade?.score}">${notice ?? outcome}</p>
    <div class="solution-slot">${solution && solutionPanel(exercise, solution)}</div>
  </form>`;
}
