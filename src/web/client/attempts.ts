import { partsOf, showTyped, typedIn } from "./fields.ts";
import { announce, fetchPage, markScrollers, onReturn, recall } from "./page.ts";
import { type Checked, keepProgress, type Progress, progressOf, resultOf, scoreOf } from "./progress.ts";
import { scoreText } from "./results.ts";

const PATIENCE_MS = 8000;
const UNREACHABLE = "The server could not be reached. Your answers are kept, so try again.";
const SLOW = "The server has not answered yet. Your answers are kept, so wait or try again.";
const CHANGED = "Its author has changed this exercise since you answered it, so it starts afresh.";

/** The results that the server put into a form. */
function checkedIn(form: Element, typed: string[][]): (Checked | null)[] {
  return partsOf(form).map((part, index) => {
    const { dataset, textContent: text, innerHTML, children } = part.querySelector(".result") as HTMLElement;
    return text
      ? {
          typed: typed[index] ?? [],
          result: dataset.result ?? "",
          text,
          score: Number(dataset.score),
          ...(children.length > 0 && { html: innerHTML }),
        }
      : null;
  });
}

/** One instance's form. Its results are drawn from its progress alone, so none can stand beside another answer. */
class AttemptForm {
  readonly #form: HTMLFormElement;
  readonly #onChange: () => void;
  readonly #instance: [id: string, seed: string];
  #progress: Progress;
  #sent = 0;

  constructor(form: HTMLFormElement, onChange: () => void) {
    const { id = "", seed = "", rev = "", asked = "", points } = form.dataset;
    [this.#form, this.#onChange, this.#instance] = [form, onChange, [id, seed]];
    // Without script a homework's inputs belong to one form, so that a Check sends them all.
    for (const control of form.querySelectorAll("[form]")) control.removeAttribute("form");
    const typed = typedIn(form);
    this.#progress = { rev, asked, points: Number(points), typed, checked: checkedIn(form, typed) };
    form.addEventListener("input", () => this.#update({ typed: typedIn(form) }));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (form.querySelector("button[name=do]")) void this.#send(event.submitter?.dataset.action ?? "check");
    });
    onReturn(() => this.#follow());
    this.#resume();
  }

  #resume(): void {
    const [{ rev, asked, typed, checked }, saved] = [this.#progress, progressOf(...this.#instance)];
    const isSame = saved?.asked === asked;
    // Results from before the exercise was reserved would count towards a total that now leaves it out.
    if (saved && !this.#form.querySelector("button[name=do]")) saved.checked = [];
    if (checked.some(Boolean) || (saved && !isSame)) this.#update({});
    else if (saved) this.#update({ typed: saved.typed, checked: saved.rev === rev ? saved.checked : [] });
    else this.#update({ typed: this.#typedInFormat1() ?? typed });
    if (isSame && saved.rev !== rev && saved.checked.some(Boolean)) void this.#send("check");
    if (saved && !isSame && saved.typed.flat().some(Boolean)) this.#say(CHANGED);
  }

  /** The first release kept the answers alone. */
  #typedInFormat1(): string[][] | undefined {
    const [id, seed] = this.#instance;
    const saved = recall(`answers:${id}:${this.#progress.rev}:${seed}`);
    return saved
      ? this.#progress.typed.map((_, index) => new URLSearchParams(saved).getAll(`part${index}`))
      : undefined;
  }

  /** Takes up what another tab has done. */
  #follow(): void {
    const saved = progressOf(...this.#instance);
    if (saved?.rev !== this.#progress.rev || JSON.stringify(saved) === JSON.stringify(this.#progress)) return;
    this.#progress = saved;
    this.#show();
  }

  #update(change: Partial<Progress>): void {
    this.#progress = { ...this.#progress, ...change };
    keepProgress(...this.#instance, this.#progress);
    this.#show();
  }

  #show(): void {
    const progress = this.#progress;
    showTyped(this.#form, progress.typed);
    for (const [index, part] of partsOf(this.#form).entries()) {
      const { result = "", text = "", html } = resultOf(progress, index) ?? {};
      Object.assign(
        part.querySelector(".result") ?? {},
        { className: `result ${result}` },
        html ? { innerHTML: html } : { textContent: text },
      );
    }
    const isChecked = progress.typed.every((_, index) => resultOf(progress, index));
    this.#say(isChecked ? scoreText(scoreOf(progress), progress.points) : "");
    this.#onChange();
  }

  #say(...outcome: (string | Node)[]): void {
    this.#form.querySelector(".outcome")?.replaceChildren(...outcome);
  }

  async #send(action: string): Promise<void> {
    const [form, number, { typed }] = [this.#form, ++this.#sent, this.#progress];
    const fields = typed.flatMap((values, index) => values.map((value) => [`part${index}`, value]));
    const body = new URLSearchParams([
      ...fields,
      ["do", action],
      ["hints", form.querySelector<HTMLInputElement>("[data-hints]")?.value ?? "0"],
    ]);
    form.ariaBusy = "true";
    this.#say("Checking…");
    const timer = setTimeout(() => number === this.#sent && this.#tell(SLOW), PATIENCE_MS);
    const page = await fetchPage(form.action, { method: "POST", body }).catch(() => undefined);
    clearTimeout(timer);
    const solution = page?.querySelector<HTMLElement>(".solution-slot .solution");
    if (solution) form.querySelector(".solution-slot")?.replaceChildren(solution);
    solution?.focus();
    if (action === "hint" && page?.querySelector(".hint-step")) this.#takeHints(page);
    markScrollers();
    if (number !== this.#sent) return;
    form.ariaBusy = null;
    const [reply, trouble] = [page?.querySelector("form.attempt"), page?.querySelector(".trouble")];
    if (!reply || trouble) return this.#tell(trouble ?? UNREACHABLE);
    this.#update({ checked: checkedIn(reply, typed) });
    const results = partsOf(form).flatMap(({ dataset }, index) => {
      const text = resultOf(this.#progress, index)?.text;
      return text ? `Part ${dataset.letter}: ${text}` : [];
    });
    announce([...results, form.querySelector(".outcome")?.textContent].join(" "));
  }

  #takeHints(page: Document): void {
    for (const slot of [".hints-slot", ".hint-button"])
      this.#form.querySelector(slot)?.replaceChildren(...(page.querySelector(slot)?.childNodes ?? []));
    this.#form.querySelector<HTMLElement>(".hint-step:last-child")?.focus();
  }

  #tell(problem: string | Element): void {
    this.#say(problem);
    // An element is an alert, and is read out by itself.
    if (typeof problem === "string") announce(problem);
  }
}

export function enhanceAttempts(onChange: () => void = () => {}): void {
  for (const form of document.querySelectorAll<HTMLFormElement>("form.attempt")) new AttemptForm(form, onChange);
  markScrollers();
}
