import { describeReading } from "../../grading/read-number.ts";
import { announce, fetchPage, queryOf, recall, remember } from "./page.ts";

type Field = HTMLInputElement | HTMLTextAreaElement;

function showReading(field: Field): void {
  const { type, unit } = field.dataset;
  if (type === undefined) return;
  field
    .closest(".part")
    ?.querySelector("[id$=-reading]")
    ?.replaceChildren(describeReading(field.value, type, unit));
}

function restoreAnswers(form: HTMLFormElement): void {
  const saved = recall(`answers:${form.dataset.instance}`);
  if (saved === undefined) return;
  const answers = new URLSearchParams(saved);
  for (const field of form.querySelectorAll<Field>("[name^=part]")) {
    if ("checked" in field && field.type !== "text") field.checked = answers.getAll(field.name).includes(field.value);
    else field.value = answers.get(field.name) ?? "";
    showReading(field);
  }
}

function showScore(): void {
  const forms = [...document.querySelectorAll<HTMLFormElement>("form.attempt")];
  const sum = (value: (form: HTMLFormElement) => string | undefined): number =>
    Number(forms.reduce((total, form) => total + Number(value(form) ?? 0), 0).toFixed(6));
  const score = document.querySelector<HTMLElement>("#score");
  if (!score) return;
  score.hidden = false;
  score.textContent = `Score so far: ${sum(({ dataset }) => recall(`score:${dataset.instance}`) ?? dataset.score)} of ${sum(({ dataset }) => dataset.points)}`;
}

/** Moves the reply's results into the form, and leaves the inputs and the focus alone. */
function takeResults(form: HTMLFormElement, reply: Element): void {
  for (const selector of [".result", ".outcome"]) {
    const fresh = reply.querySelectorAll(selector);
    for (const [index, old] of form.querySelectorAll(selector).entries()) old.replaceWith(fresh[index] ?? old);
  }
  const solution = reply.querySelector<HTMLElement>(".solution-slot .solution");
  if (solution) form.querySelector(".solution-slot")?.replaceChildren(solution);
  solution?.focus();
  const score = form.querySelector<HTMLElement>(".outcome")?.dataset.score;
  if (score) {
    form.dataset.score = score;
    remember(`score:${form.dataset.instance}`, score);
  }
  showScore();
  const results = [...form.querySelectorAll<HTMLElement>(".result")].filter(({ textContent }) => textContent);
  announce(
    [
      ...results.map(({ dataset, textContent }) => `Part ${dataset.letter}: ${textContent}`),
      form.querySelector(".outcome")?.textContent,
    ].join(" "),
  );
}

async function send(form: HTMLFormElement, submitter: HTMLElement | null): Promise<void> {
  form.ariaBusy = "true";
  const page = await fetchPage(form.action, { method: "POST", body: queryOf(form, submitter) }).catch(() => undefined);
  form.ariaBusy = null;
  const reply = page?.querySelector("form.attempt");
  if (reply) return takeResults(form, reply);
  const problem =
    page?.querySelector(".trouble p")?.textContent ??
    "The server could not be reached. Your answers are kept, so try again.";
  form.querySelector(".outcome")?.replaceChildren(problem);
  announce(problem);
}

export function enhanceAttempts(): void {
  for (const form of document.querySelectorAll<HTMLFormElement>("form.attempt")) {
    restoreAnswers(form);
    form.addEventListener("input", ({ target }) => {
      showReading(target as Field);
      // A result is for the answer that was checked.
      (target as Field).closest(".part")?.querySelector(".result")?.replaceChildren();
      remember(`answers:${form.dataset.instance}`, queryOf(form).toString());
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (form.querySelector("button[name=do]")) void send(form, event.submitter);
    });
  }
  showScore();
}

/** A shared link has no seed. Someone who comes back by it gets the versions, and so the score, that they had. */
export function resumeHomework(set: HTMLAnchorElement): void {
  const earlier = recall(`set:${set.search}`);
  if (location.hash === "#new" && earlier && earlier !== location.search) {
    location.replace(earlier);
    return;
  }
  remember(`set:${set.search}`, location.search);
  history.replaceState(null, "", location.search);
}
