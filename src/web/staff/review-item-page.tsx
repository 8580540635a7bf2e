// The page on which a person decides one doubtful answer or sheet.

import { raw } from "hono/html";
import { STUDENT_COLUMN } from "../../assessments/exams/sheets/fields.ts";
import type { SheetField } from "../../assessments/exams/sheets/geometry.ts";
import { NEEDS_REVIEW } from "../../assessments/exams/special-cells.ts";
import type { SubmittedSheet } from "../../assessments/scans/owners.ts";
import type { RecordedPage } from "../../assessments/scans/record.ts";
import { ABSENT, type FieldItem, type ReviewItem, type SheetItem, ZERO } from "../../assessments/scans/review-items.ts";
import { solutionHtml } from "../../exercises/grading/solution-text.ts";
import { getKeyValues } from "../../exercises/parts/answers.ts";
import { isGradedByHandOnPaper } from "../../exercises/parts/registry.ts";
import { Card, PageHeader } from "../components/containers.tsx";
import { formatPoints } from "../components/format.tsx";
import { Field, HiddenFields } from "../components/forms.tsx";
import type { Html, Page } from "../components/layout.tsx";
import { Badge, ErrorMessage, Notice } from "../components/messages.tsx";
import type { ReviewPageContext } from "./review-pages.tsx";

const HINTS: Record<SheetField["kind"], string> = {
  one: "The letter.",
  several: "The letters, such as A C, or none.",
  places: "A letter for each row, such as CAB, with - for an empty row.",
  number: "The number.",
  written: "Type it as it is written, or leave it and give points.",
};

interface RejectedInput {
  problem: string;
  answer: string;
  points: string;
}

/** What to look at, and the controls of the form that goes with it. */
interface Decision {
  evidence: Html;
  controls: Html;
}

function Pictures({
  context,
  item,
  scans,
  what,
}: {
  context: ReviewPageContext;
  item: ReviewItem;
  scans: RecordedPage[];
  what: string;
}): Html {
  return (
    <>
      {scans.map((scan) => {
        const path = `${item.id}/${item.scans.indexOf(scan)}`;
        return (
          <p>
            <a href={context.url(`${path}/page`)}>
              <img class="crop" src={context.url(path)} alt={`${what} in ${scan.names[0]}. Open the whole page.`} />
            </a>
          </p>
        );
      })}
    </>
  );
}

function findAdvice({ scans, field, answer, problem }: FieldItem): string | undefined {
  if (problem) return `This answer cannot be graded as it stands. ${problem} Correct it, or give points.`;
  if (scans.length === 0)
    return `Page ${field.page} of this sheet has not been scanned. Scan it, or read the paper sheet.`;
  if (
    answer === NEEDS_REVIEW &&
    scans.every(({ blackAndWhite, readings }) => blackAndWhite && readings[field.column] === null)
  )
    return "This scan is in black and white, which can lose light pencil. Check the paper sheet, or scan it again in grey.";
  return undefined;
}

function askAboutField(context: ReviewPageContext, item: FieldItem, rejected: RejectedInput | undefined): Decision {
  const { part, answer, points, field } = item;
  const isEssay = !!part && isGradedByHandOnPaper(part);
  const typed = rejected ?? { answer: answer === NEEDS_REVIEW ? "" : answer, points };
  const advice = !rejected && findAdvice(item);
  // Seeing the key would sway how someone reads a doubtful bubble.
  const showsKey = field.kind === "written" || !!item.problem;
  return {
    evidence: (
      <>
        {advice && (
          <Notice tone="warning">
            <p>{advice}</p>
          </Notice>
        )}
        <Pictures context={context} item={item} scans={item.scans} what="The answer" />
        {part && showsKey && (
          <div class="expected">
            <b>Expected:</b> {raw(solutionHtml(getKeyValues(part), part))}
          </div>
        )}
      </>
    ),
    controls: (
      <div class="fields">
        {!isEssay && (
          <Field
            label={part ? "Answer" : "Student's id"}
            name="answer"
            value={typed.answer}
            autofocus
            hint={part && `${HINTS[field.kind]} A lone - is no answer.`}
          />
        )}
        {part && (
          <Field
            label={`Points, of ${formatPoints(part.points)}`}
            name="points"
            value={typed.points}
            inputmode="decimal"
            autofocus={isEssay}
            hint={isEssay ? undefined : "Only to grade it by hand."}
          />
        )}
      </div>
    ),
  };
}

function Choices({
  legend,
  options,
  chosen,
}: {
  legend: string;
  options: { value: string; label: string }[];
  chosen: string;
}): Html {
  return (
    <fieldset>
      <legend>{legend}</legend>
      {options.map(({ value, label }, index) => (
        <label class="option">
          <input type="radio" name="answer" value={value} checked={value === chosen} autofocus={index === 0} />
          <span>{label}</span>
        </label>
      ))}
    </fieldset>
  );
}

function askAboutBlankSheet(context: ReviewPageContext, item: SheetItem): Decision {
  const options = [
    { value: ABSENT, label: "The student was absent, or the sheet was not used. Give no score." },
    { value: ZERO, label: "The student handed it in. Give 0 for each part that has no points yet." },
  ];
  return {
    evidence: <Pictures context={context} item={item} scans={item.scans} what="The sheet" />,
    controls: <Choices legend="This sheet has no answers on it." options={options} chosen={item.answer} />,
  };
}

function askAboutDuplicates(context: ReviewPageContext, item: SheetItem): Decision {
  const { candidates, student } = item.sheet;
  const describe = ({ paper, listed }: SubmittedSheet): string =>
    listed?.id === paper.student ? "The sheet that was printed for this student" : `Sheet ${paper.student}`;
  const sheets = candidates.map((sheet) => (
    <>
      <h2>{describe(sheet)}</h2>
      {sheet.cells[STUDENT_COLUMN] && (
        <p>
          <a href={context.url(`${sheet.code}-${STUDENT_COLUMN}`)}>Correct the id on {sheet.paper.student}</a>, if it is
          another student's.
        </p>
      )}
      {sheet.pages.length > 0 ? (
        <Pictures context={context} item={item} scans={sheet.pages} what="The sheet" />
      ) : (
        <p>Its answers were typed in.</p>
      )}
    </>
  ));
  const legend = `${student} has ${candidates.length} sheets. Which one counts? You can change this later.`;
  const options = candidates.map((sheet) => ({ value: sheet.code, label: describe(sheet) }));
  return { evidence: <>{sheets}</>, controls: <Choices legend={legend} options={options} chosen={item.answer} /> };
}

export function itemPage(
  context: ReviewPageContext,
  items: ReviewItem[],
  item: ReviewItem,
  rejected?: RejectedInput,
): Page {
  const { id, group, sheet } = item;
  const inGroup = items.filter((other) => other.group === group);
  const previous = items[items.indexOf(item) - 1];
  const next = items[items.indexOf(item) + 1];
  const { evidence, controls } =
    item.kind === "field"
      ? askAboutField(context, item, rejected)
      : (item.kind === "blank" ? askAboutBlankSheet : askAboutDuplicates)(context, item);
  const form = (
    <form method="post" action={context.url(id)}>
      <HiddenFields fields={context.hidden ?? {}} />
      {controls}
      <p class="actions">
        <button type="submit">Save and go on</button>
        {previous && (
          <a class="button quiet" href={context.url(previous.id)} accesskey="p">
            Previous
          </a>
        )}
        {next && (
          <a class="button quiet" href={context.url(next.id)} accesskey="n">
            Next
          </a>
        )}
      </p>
      <p class="hint">Enter saves and goes on. With nothing entered, it leaves this one open.</p>
    </form>
  );
  const who = [...new Set([sheet.student, (sheet.listed ?? sheet.paper).name])].join(" ");
  const body = (
    <>
      <PageHeader
        title={group}
        back={{ href: context.url(""), label: "All scanned answers" }}
        badge={item.isOpen ? <Badge tone="warning">Open</Badge> : <Badge tone="success">Settled</Badge>}
        description={`${inGroup.indexOf(item) + 1} of ${inGroup.length} · ${who}`}
      />
      {rejected && <ErrorMessage message={rejected.problem} />}
      {/* Whole pages are tall, so a question about them comes first. */}
      <Card>{item.kind === "field" ? [evidence, form] : [form, evidence]}</Card>
    </>
  );
  return context.frame({ title: group, body });
}
