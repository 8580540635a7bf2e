import { html, raw } from "hono/html";
import { sha256 } from "../core/revision.ts";
import { letterOf, plural } from "../core/text.ts";
import type { ExerciseBody, Part, SolutionBody } from "../core/types.ts";
import { dataSetsOf } from "../engine/data-tables.ts";
import { numbersInText } from "../engine/text.ts";
import { pairSolutions } from "../grading/answer-key.ts";
import { solutionHtml } from "../grading/solution-text.ts";
import { type ExerciseHtml, exerciseHtml, explanationHtml } from "../markup/instance.ts";
import { describeReading } from "../parts/number/read.ts";
import { inputOf } from "../parts/registry.ts";
import { type Attempt, partsOf, pointsOf, pointsOnOffer } from "./attempt.ts";
import { resultText, scoreText } from "./client/results.ts";
import { type Html, urlOf } from "./layout.ts";

/** Where a form is. On a homework page its controls belong to the page's one form, until the script takes them back. */
export interface Place {
  /** The instance's own page. */
  path: string;
  /** The address that a homework's form posts to. */
  homework?: string;
  offersSolution?: boolean;
}

function input(part: Part | undefined, named: Html, id: string, typed: string[], options: string[]): Html {
  const [value = ""] = typed;
  const shown = inputOf(part);
  if (shown.kind === "options") {
    const type = shown.several ? "checkbox" : "radio";
    const boxes = options.map(
      (option, at) =>
        html`<label class="option"><input type="${type}" ${named} value="${at}" ${typed.includes(String(at)) ? "checked" : ""}><div class="prose">${raw(option)}</div></label>`,
    );
    return html`${shown.several ? html`<p class="hint">Tick all that apply.</p>` : ""}${boxes}`;
  }
  const described = html`${named} aria-labelledby="${id}-question" aria-describedby="${id}-precision ${id}-reading ${id}-result"`;
  if (shown.kind === "essay") return html`<textarea ${described} rows="4">\n${value}</textarea>`;
  const [type, { unit = "", hint: precision }] = [part?.type ?? "", shown];
  return html`<p class="answer"><input type="text" ${described} value="${value}" data-type="${type}" data-unit="${unit}" autocapitalize="off" spellcheck="false">
    ${unit && html`<span>${unit}</span>`} ${precision && html`<span class="hint" id="${id}-precision">${precision}</span>`}</p><p class="hint reading" id="${id}-reading">${describeReading(value, type, unit)}</p>`;
}

function partField({ exercise, typed, grade }: Attempt, { homework }: Place, index: number, shown: ExerciseHtml): Html {
  const part = partsOf(exercise)[index];
  const id = `e${exercise.id}-${index}`;
  const [mark, question] = [grade?.parts[index], shown.questions[index]];
  const letter = partsOf(exercise).length > 1 ? html`<b class="letter">${letterOf(index)}.</b> ` : "";
  const points = part?.points === undefined ? "" : html`<span class="hint">[${plural(part.points, "point")}]</span>`;
  // A browser that filled the inputs in again by itself would put an answer beside another's result.
  const named = html`autocomplete="off" ${homework ? html`form="homework" name="${exercise.id}-part${index}"` : html`name="part${index}"`}`;
  return html`<div class="part" role="group" aria-labelledby="${id}-question" data-letter="${letterOf(index)}">
    <div class="question" id="${id}-question">${letter}<div class="prose">${question ? raw(question) : html`<p>Your answer</p>`}</div>${points}</div>
    ${input(part, named, id, typed[index] ?? [], shown.options[index] ?? [])}
    <p class="result ${mark?.result}" id="${id}-result" data-result="${mark?.result}" data-score="${mark?.result === "correct" ? pointsOf(part) : 0}">${mark && resultText(mark)}</p>
  </div>`;
}

export function solutionPanel(exercise: ExerciseBody, solution: SolutionBody): Html {
  const values = pairSolutions(exercise, solution.solutions) ?? [solution.solutions].flat();
  const answers = values.map((value, index) =>
    raw(solutionHtml(value, exercise.parts?.[index], { figures: exercise.figures })),
  );
  const list =
    answers.length === 1
      ? html`<div class="answer-key">${answers[0]}</div>`
      : html`<ol type="a">${answers.map((answer) => html`<li>${answer}</li>`)}</ol>`;
  return html`<div class="solution prose" tabindex="-1"><p class="heading">Solution</p>${list}${raw(explanationHtml(solution, exercise))}</div>`;
}

/** The same while an edit changes only words, so that the answers given before it still stand. */
function askedHash(exercise: ExerciseBody): string {
  const parts = partsOf(exercise).map((part) => [part?.type, part?.unit, part?.options]);
  return sha256(JSON.stringify([numbersInText(exercise), exercise.random, parts])).slice(0, 16);
}

/** Without script each button comes back to what it shows, which on a phone is far down the page. */
function buttons(
  { exercise: { id, seed, rev }, solution }: Attempt,
  { path, homework, offersSolution = true }: Place,
): Html {
  const button = (action: string, label: string, anchor: string): Html =>
    html`<button name="do" value="${homework ? `${action}:${id}` : action}" data-action="${action}" formaction="${homework ?? urlOf(path, { seed, rev })}#e${id}-${anchor}" ${homework && html`form="homework"`} ${action === "solve" && html`class="quiet"`}>${label}</button>`;
  const kept = homework && solution && html`<input type="hidden" form="homework" name="do" value="solve:${id}">`;
  return html`${button("check", "Check", "outcome")} ${offersSolution && button("solve", "Show solution", "solution")}${kept}`;
}

/** It works as a plain form. With script, the reply's results are moved into it and the page stays put. */
export function attemptForm(attempt: Attempt, place: Place): Html {
  const { exercise, grade, solution, fault, maySolve } = attempt;
  const { id, seed, rev } = exercise;
  const [shown, points] = [exerciseHtml(exercise), pointsOnOffer(attempt)];
  const downloads = dataSetsOf(exercise).map(
    ({ name }) =>
      html`<p class="download"><a href="${urlOf(`${place.path.replace(/\/$/, "")}/data.csv`, { seed, rev, name })}">Download ${name ?? "the data"} (CSV)</a></p>`,
  );
  return html`<form class="attempt" method="post" action="${urlOf(place.path, { seed, rev })}" data-id="${id}" data-seed="${seed}" data-rev="${rev}" data-asked="${askedHash(exercise)}" data-points="${points}">
    <div class="prose">${raw(shown.context)}</div>${downloads}
    ${partsOf(exercise).map((_, index) => partField(attempt, place, index, shown))}
    ${!maySolve && html`<p class="hint">This one cannot be checked here, because its solution is kept back. Nothing that you type is handed in.</p>`}
    <p class="actions">${maySolve && buttons(attempt, place)} <a class="button quiet" href="${place.path}">New version</a></p>
    <div class="outcome" id="e${id}-outcome">${fault ?? (grade && scoreText(grade.score, points))}</div>
    <div class="solution-slot" id="e${id}-solution">${solution && solutionPanel(exercise, solution)}</div>
  </form>`;
}
