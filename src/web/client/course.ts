import { partsOf, showTyped, typedIn } from "./fields.ts";
import { announce, fetchPage, forget, markScrollers, recall, remember } from "./page.ts";

const PATIENCE_MS = 8000;
const UNREACHABLE =
  "The server could not be reached. What you typed is kept, and sending it again spends no second attempt.";
const SLOW = "This is taking a while. An answer that arrived in time counts, however long the marking takes.";

/** What was typed and not submitted, and how many attempts there had been by then. */
interface Draft {
  used?: string;
  typed: string[][];
}

function draftOf(key: string): Draft | undefined {
  try {
    return JSON.parse(recall(key) ?? "");
  } catch {
    return undefined;
  }
}

function problemHtml(text: string): HTMLElement {
  return Object.assign(document.createElement("p"), { className: "trouble", role: "alert", textContent: text });
}

async function send(card: HTMLElement, form: HTMLFormElement): Promise<void> {
  const outcome = form.querySelector(".outcome") as HTMLElement;
  const [fields, sent] = [new FormData(form), JSON.stringify(typedIn(form))];
  const body = form.enctype.startsWith("multipart") ? fields : new URLSearchParams([...fields] as [string, string][]);
  form.ariaBusy = "true";
  outcome.replaceChildren("Marking…");
  const timer = setTimeout(() => {
    outcome.replaceChildren(SLOW);
    form.ariaBusy = null;
  }, PATIENCE_MS);
  const page = await fetchPage(form.action, { method: "POST", body }).catch(() => undefined);
  clearTimeout(timer);
  form.ariaBusy = null;
  const fresh = page?.querySelector<HTMLElement>(`[data-question="${card.dataset.question}"]`);
  const next = fresh?.querySelector<HTMLFormElement>("form.answers");
  if (!fresh || !next)
    return outcome.replaceChildren(problemHtml(page?.querySelector(".trouble")?.textContent ?? UNREACHABLE));
  if (!card.isConnected) return;
  // The page shows what was sent. If it was not taken, or more was typed meanwhile, that is still a draft.
  const [key, typed] = [`draft:${card.dataset.question}`, typedIn(form)];
  const isDraft = next.dataset.used === form.dataset.used || JSON.stringify(typed) !== sent;
  if (isDraft) remember(key, JSON.stringify({ used: next.dataset.used, typed }));
  else forget(key);
  const hadFocus = card.contains(document.activeElement) || document.activeElement === document.body;
  card.replaceWith(fresh);
  enhanceQuestion(fresh);
  document.querySelector("#total")?.replaceChildren(page?.querySelector("#total")?.textContent ?? "");
  if (hadFocus) fresh.querySelector<HTMLElement>(".outcome")?.focus({ preventScroll: true });
  fresh.querySelector(".outcome")?.scrollIntoView({ block: "nearest" });
  announce(
    [...fresh.querySelectorAll(".result, .outcome, .actions .hint")].map(({ textContent }) => textContent).join(" "),
  );
  markScrollers();
}

export function enhanceQuestion(card: HTMLElement): void {
  const form = card.querySelector<HTMLFormElement>("form.answers");
  if (!form) return;
  const [key, submitted, outcome] = [
    `draft:${card.dataset.question}`,
    typedIn(form),
    form.querySelector(".outcome") as HTMLElement,
  ];
  const said = [...outcome.childNodes];
  const show = (typed: string[][]): void => {
    showTyped(form, typed);
    // A result stands only beside the answer that earned it.
    const changed = partsOf(form).map((part, index) =>
      part.classList.toggle("changed", JSON.stringify(typed[index]) !== JSON.stringify(submitted[index])),
    );
    outcome.replaceChildren(
      ...(changed.includes(true)
        ? [Object.assign(document.createElement("span"), { className: "blank", textContent: "Not submitted yet." })]
        : said),
    );
  };
  const draft = draftOf(key);
  // One from before an attempt on another device is out of date.
  show(draft && draft.used === form.dataset.used && form.querySelector("button") ? draft.typed : submitted);
  form.addEventListener("input", () => {
    remember(key, JSON.stringify({ used: form.dataset.used, typed: typedIn(form) }));
    show(typedIn(form));
  });
  // Enter in one box must not spend an attempt while other parts are still empty.
  form.addEventListener("keydown", (event) => {
    const boxes = [...form.querySelectorAll<HTMLElement>("[data-part]")];
    if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement) || !boxes.includes(event.target)) return;
    const empty = boxes.find((box) => box !== event.target && !typedIn(form)[Number(box.dataset.part)]?.some(Boolean));
    if (empty) event.preventDefault();
    empty?.focus();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!form.ariaBusy) void send(card, form);
  });
}
