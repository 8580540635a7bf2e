import type { ExerciseBody } from "../core/types.ts";
import { UNAVAILABLE } from "./answer.ts";
import { isoTime } from "./times.ts";
import type { AssignmentSummary, AssignmentView, QuestionView } from "./views.ts";

export function summaryJson({ assignment, terms, phase, score }: AssignmentSummary): object {
  return {
    id: assignment.slug,
    title: assignment.title,
    state: phase,
    opens: isoTime(terms.opens),
    due: isoTime(terms.due),
    closes: isoTime(terms.closes),
    timeLimit: terms.timeLimit,
    score: score ?? 0,
    points: assignment.points,
  };
}

export function publicBody({ id: _, seed: __, rev: ___, ...body }: ExerciseBody): object {
  return body;
}

function questionJson({
  exercise,
  score,
  points,
  attemptsLeft,
  answers,
  grade,
  program,
  hints,
  solution,
}: QuestionView): object {
  return {
    ...(exercise ? publicBody(exercise) : { unavailable: UNAVAILABLE }),
    score: score ?? 0,
    points,
    attemptsLeft,
    answers: answers ?? null,
    grade,
    program,
    ...(hints.length > 0 && { hints }),
    ...(solution && {
      solutions: solution.solutions,
      explanation: solution.explanation,
      solutionFigures: solution.figures,
    }),
  };
}

export function assignmentJson(view: AssignmentView): object {
  return {
    ...summaryJson(view),
    instructions: view.assignment.instructions,
    questions: view.questions.map(questionJson),
  };
}
