// The files that `grade --report` writes: the instructor's item analysis, and a page for each student in the exam's
// language. Each page is self-contained, so that it can be sent by itself.

import { raw } from "hono/html";
import type { Child, FC } from "hono/jsx";
import type { MessageKey } from "../../../common/core/message.ts";
import { createUniqueNamer, neutralizeControls, plural, toSafeFileName } from "../../../common/core/text.ts";
import { DEFAULT_LANGUAGE, getTranslator, type Translator } from "../../../common/translations/translator.ts";
import { sumPoints } from "../../../exercises/grading/grade.ts";
import { solutionHtml } from "../../../exercises/grading/solution-text.ts";
import { escapeHtml, type MarkupOptions } from "../../../exercises/markup/html.ts";
import { findTexError } from "../../../exercises/markup/math.ts";
import { toBrowserMathml } from "../../../exercises/markup/mathml.ts";
import { getKeyValues } from "../../../exercises/parts/answers.ts";
import { usesDecimalComma } from "../../../exercises/parts/number/read.ts";
import type { KeyedPart } from "../../../exercises/parts/part-type.ts";
import { getPartKind, isGradedByHandOnPaper } from "../../../exercises/parts/registry.ts";
import { analyseItems, computeDistribution, computeMean, type ItemResponse } from "../../analysis/items.ts";
import { renderDistributionPlot, renderQuestionsPlot } from "../../analysis/plot.tsx";
import { listPaperParts } from "../columns.ts";
import { renderDocument } from "../html-document.tsx";
import type { Manifest, Paper } from "../manifest.ts";
import { getPaperId, sumKeyPoints } from "../manifest.ts";
import { formatPoints } from "../papers/wording.ts";
import { NEEDS_REVIEW, NONE_OPTION } from "../special-cells.ts";
import type { Adjustments, PaperPartResult, PaperResult } from "./grade.ts";
import type { PaperResponse } from "./responses.ts";

const STYLE = `
body { max-width: 52rem; margin: 2rem auto; padding: 0 1rem; font: 1rem / 1.5 system-ui, sans-serif; color: #1f2428; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 0.35em 0.6em; border-bottom: 1px solid #dcdad2; text-align: left; vertical-align: top;
  overflow-wrap: break-word; }
@media (max-width: 36rem) { table { font-size: 0.85rem; } th, td { padding: 0.35em 0.3em; } }
td p { margin: 0; }
svg { width: 100%; max-width: 34rem; }
rect { fill: #1d5c8f; }
.flag, .incorrect { color: #a8321f; }
.correct { color: #1a6b3a; }
small { color: #59636b; }`;
const RESULT_LABELS: Record<PaperPartResult["result"], MessageKey> = {
  correct: "examReport.result.correct",
  partial: "examReport.result.partial",
  incorrect: "examReport.result.incorrect",
  blank: "examReport.result.blank",
  "by hand": "examReport.result.byHand",
  "full credit": "examReport.result.fullCredit",
  manual: "examReport.result.notGraded",
  failed: "examReport.result.notGraded",
  missing: "examReport.result.notRead",
  unreadable: "examReport.result.notRead",
};
const STUDENT_COLUMNS = ["part", "answer", "solution", "result", "points"] as const;
const MARKUP: MarkupOptions = { math: (span) => (findTexError(span) ? escapeHtml(span.tex) : toBrowserMathml(span)) };

const formatScore = (value: number | null, t = getTranslator()): string =>
  value === null ? "–" : formatPoints(value, t);

const formatOutOf = ({ score, points }: Pick<PaperResult, "score" | "points">, t: Translator): string =>
  t("examReport.outOf", { score: formatScore(score, t), points: formatScore(points, t) });

const renderReport = (title: string, language: string, body: Child): string =>
  neutralizeControls(
    renderDocument(
      title,
      language,
      STYLE,
      <main>
        <h1>{title}</h1>
        {body}
      </main>,
    ),
  );

const Table: FC<{ headers: string[]; children: Child }> = ({ headers, children }) => (
  <table>
    <thead>
      <tr>
        {headers.map((header) => (
          <th scope="col">{header}</th>
        ))}
      </tr>
    </thead>
    <tbody>{children}</tbody>
  </table>
);

/** The scanner writes a decimal point and the English "none", whatever the sheet shows. */
function formatAnswer(part: KeyedPart, answer: string, t: Translator): string {
  const kind = getPartKind(part);
  if (answer === NONE_OPTION && kind.meansNone?.(answer, part)) return t("words.none");
  const hasComma = kind.gridLength && usesDecimalComma(t.language) && /^-?\d*\.\d*$/.test(answer);
  return hasComma ? answer.replace(".", ",") : answer;
}

const PartRow: FC<{ part: KeyedPart; graded: PaperPartResult; t: Translator }> = ({ part, graded, t }) => {
  const { column, answer, result, message, score } = graded;
  const { letters, tolerance } = getPartKind(part).keyNotes?.(part, t) ?? {};
  const isOnPaper = answer === NEEDS_REVIEW || (!answer && isGradedByHandOnPaper(part));
  return (
    <tr>
      <td>{column}</td>
      <td>{isOnPaper ? <small>{t("examReport.onSheet")}</small> : formatAnswer(part, answer, t)}</td>
      <td>
        {letters && (
          <>
            <b>{letters}</b>:{" "}
          </>
        )}
        {raw(solutionHtml(getKeyValues(part), part, MARKUP, t))} {tolerance && <small>({tolerance})</small>}
      </td>
      <td>
        <span class={result}>{t(RESULT_LABELS[result])}</span>
        {/* The message of a part that has no score yet is meant for the instructor. */}
        {message && score !== null && (
          <p>
            <small>{message}</small>
          </p>
        )}
      </td>
      <td>{formatOutOf(graded, t)}</td>
    </tr>
  );
};

/** Students see this page, so it shows no exercise id and no seed. */
function renderStudentPage(manifest: Manifest, result: PaperResult, paper: Paper, keys: Adjustments["keys"]): string {
  const t = getTranslator(manifest.language);
  const owner = [...new Set([result.name, getPaperId(result)])].filter(Boolean).join(", ");
  const rows = listPaperParts(paper)
    .sort((a, b) => a.number - b.number)
    .map(({ question, at, column }) => (
      <PartRow
        graded={result.parts.find((found) => found.column === column) as PaperPartResult}
        part={(keys?.get(question) ?? question).key[at] as KeyedPart}
        t={t}
      />
    ));
  return renderReport(
    manifest.title,
    t.language,
    <>
      <p>
        {owner}: <b>{formatOutOf(result, t)}</b>
        {result.status !== "ok" && ` ${t("examReport.soFar")}`}
        {!!result.bonus && `, ${t("examReport.bonus", { bonus: formatScore(result.bonus, t) })}`}
      </p>
      <Table headers={STUDENT_COLUMNS.map((name) => t(`examReport.column.${name}`))}>{rows}</Table>
    </>,
  );
}

function toItemResponse(result: PaperResult, question: number): ItemResponse | undefined {
  const parts = result.parts.filter((part) => part.question === question);
  const scored = parts.filter((part) => part.score !== null && part.result !== "full credit");
  const possible = sumKeyPoints(scored);
  if (possible === 0) return undefined;
  const share = sumPoints(scored.map(({ score }) => score ?? 0)) / possible;
  const isCorrect = parts.map((part) =>
    ["correct", "incorrect", "partial"].includes(part.result) ? part.result === "correct" : undefined,
  );
  return { share, first: share, attempts: 1, parts: isCorrect };
}

/** `links` has each graded student's result, with the address of their own page. */
function renderAnalysisPage({ title, papers }: Manifest, links: Map<PaperResult, string>): string {
  const results = [...links.keys()];
  const questions = papers[0]?.questions ?? [];
  const responses = results.map((result) => questions.map((_, at) => toItemResponse(result, at + 1)));
  const items = analyseItems(responses, questions.length);
  const scores = results.flatMap(({ status, score }) => (status === "ok" ? (score ?? []) : []));
  const points = results[0]?.points ?? 0;
  return renderReport(
    title,
    DEFAULT_LANGUAGE,
    <>
      <h2>Scores</h2>
      <p>
        {plural(scores.length, "final score")}, with a mean of {formatScore(computeMean(scores))} of{" "}
        {formatScore(points)}.
      </p>
      {renderDistributionPlot(computeDistribution(scores, points))}
      <h2>Questions</h2>
      {renderQuestionsPlot(items.map(({ mean }) => mean))}
      <Table headers={["Question", "Points", "Graded", "Mean", "Separation"]}>
        {items.map(({ answered, mean, discrimination, flag }, at) => (
          <tr>
            <td>
              {at + 1} <code>{questions[at]?.id}</code>
              {flag && (
                <p>
                  <b class="flag">{flag}</b>
                </p>
              )}
            </td>
            <td>{formatScore(sumKeyPoints(questions[at]?.key ?? []))}</td>
            <td>{answered}</td>
            <td>{mean === null ? "–" : `${Math.round(100 * mean)}%`}</td>
            <td>{discrimination?.toFixed(2) ?? "–"}</td>
          </tr>
        ))}
      </Table>
      <p>
        <small>
          Questions are numbered as in the exam file. Separation is the correlation of scores on a question with scores
          on the others. Above 0.3 it tells strong students from weak ones well, and below 0 its key may be wrong.
        </small>
      </p>
      <h2>Students</h2>
      <Table headers={["Student", "Name", "Score", "Status"]}>
        {results.map((result) => (
          <tr>
            <td>
              <a href={links.get(result)}>{getPaperId(result)}</a>
            </td>
            <td>{result.name}</td>
            <td>{formatScore(result.score)}</td>
            <td>{result.status}</td>
          </tr>
        ))}
      </Table>
    </>,
  );
}

/** Returns the item analysis and a page for each graded student, by path. `results` is in the order of `responses`. */
export function renderReportPages(
  manifest: Manifest,
  responses: PaperResponse[],
  results: PaperResult[],
  keys: Adjustments["keys"],
): Map<string, string> {
  const makeUnique = createUniqueNamer();
  const pages = new Map<string, string>();
  const links = new Map<PaperResult, string>();
  for (const [at, result] of results.entries()) {
    if (result.parts.length === 0) continue;
    const name = makeUnique(toSafeFileName(`${getPaperId(result)} ${result.name}`) || "student");
    pages.set(`students/${name}.html`, renderStudentPage(manifest, result, responses[at]?.paper as Paper, keys));
    links.set(result, `students/${encodeURIComponent(name)}.html`);
  }
  return pages.set("index.html", renderAnalysisPage(manifest, links));
}
