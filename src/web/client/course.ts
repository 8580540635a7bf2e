import { DraftSaver, saveAllDrafts } from "./drafts.ts";
import { partsOf, showTyped, typedIn } from "./fields.ts";
import { announce, fetchPage, markScrollers } from "./page.ts";
import { localiseTimes } from "./times.ts";

const PATIENCE_MS = 8000;
const UNREACHABLE =
  "The server could not be reached. What you typed is kept, and sending it again spends no second attempt.";
const SLOW = "This is taking a while. An answer that arrived in time counts, however long the grading takes.";

function problemHtml(text: string): HTMLElement {
  return Object.assign(document.createElement("p"), { className: "trouble", role: "alert", textContent: text });
}

async function send(card: HTMLElement, form: HTMLFormElement, drafts: DraftSaver): Promise<void> {
  const outcome = form.querySelector(".outcome") as HTMLElement;
  const fields = new FormData(form);
  const sent = typedIn(form);
  const body = form.enctype.startsWith("multipart") ? fields : new URLSearchParams([...fields] as [string, string][]);
  form.ariaBusy = "true";
  outcome.replaceChildren("Grading…");
  // A save that is under way should arrive first, but it must not make the answer late.
  await Promise.race([drafts.pause(), new Promise((resolve) => setTimeout(resolve, 200))]);
  const timer = setTimeout(() => {
    outcome.replaceChildren(SLOW);
    form.ariaBusy = null;
  }, PATIENCE_MS);
  const page = await fetchPage(form.action, { method: "POST", body }).catch(() => undefined);
  clearTimeout(timer);
  form.ariaBusy = null;
  drafts.saveSoon();
  const fresh = page?.querySelector<HTMLElement>(`[data-question="${card.dataset.question}"]`);
  const next = fresh?.querySelector<HTMLFormElement>("form.answers");
  if (!fresh || !next)
    return outcome.replaceChildren(problemHtml(page?.querySelector(".trouble")?.textContent ?? UNREACHABLE));
  if (!card.isConnected) return;
  // The page shows what was sent. If it was not taken, or more was typed meanwhile, that is still a draft.
  if (next.dataset.used !== form.dataset.used || !next.querySelector("button"))
    drafts.settle({ ...sent } as Record<number, string[]>);
  const hadFocus = card.contains(document.activeElement) || document.activeElement === document.body;
  card.replaceWith(fresh);
  enhanceQuestion(fresh);
  localiseTimes();
  document.querySelector("#total")?.replaceChildren(page?.querySelector("#total")?.textContent ?? "");
  if (hadFocus) fresh.querySelector<HTMLElement>(".outcome")?.focus({ preventScroll: true });
  fresh.querySelector(".outcome")?.scrollIntoView({ block: "nearest" });
  announce(
    [...fresh.querySelectorAll(".result, .outcome, .actions .hint")].map(({ textContent }) => textContent).join(" "),
  );
  markScrollers();
}

/** Enter submits only from a one-line answer, and only when no other part is empty. Anywhere else it moves on. */
function moveOnEnter(form: HTMLFormElement, event: KeyboardEvent): void {
  const { target } = event;
  const fields = [...form.querySelectorAll<HTMLElement>("[data-part]")];
  if (event.key !== "Enter" || !(target instanceof HTMLInputElement) || !fields.includes(target)) return;
  const typed = typedIn(form);
  const isLine = target.matches("[type=text]:not(.grid *)");
  const later = fields
    .slice(fields.indexOf(target) + 1)
    .filter((field) => target.type !== "radio" || field.dataset.part !== target.dataset.part);
  const next = isLine
    ? fields.find((field) => field !== target && !typed[Number(field.dataset.part)]?.some(Boolean))
    : (later[0] ?? form.querySelector("button"));
  if (next) event.preventDefault();
  next?.focus();
}

export function enhanceQuestion(card: HTMLElement): void {
  const form = card.querySelector<HTMLFormElement>("form.answers");
  if (!form) return;
  const outcome = form.querySelector(".outcome") as HTMLElement;
  const fromServer = typedIn(form);
  const said = [...outcome.childNodes];
  const show = (typed: string[][]): void => {
    showTyped(form, typed);
    // A result stands only beside the answer that earned it.
    const changed = partsOf(form).map((part, at) =>
      part.classList.toggle("changed", JSON.stringify(typed[at]) !== JSON.stringify(fromServer[at])),
    );
    const unsubmitted = Object.assign(document.createElement("span"), {
      className: "blank",
      textContent: "Not submitted yet.",
    });
    outcome.replaceChildren(...(changed.includes(true) ? [unsubmitted] : said));
  };
  const drafts = new DraftSaver(form, card.dataset.question ?? "");
  const unsaved = form.querySelector("button") ? drafts.unsaved : {};
  show(fromServer.map((typed, at) => unsaved[at] ?? typed));
  if (Object.keys(unsaved).length > 0) drafts.saveSoon();
  form.addEventListener("input", ({ target }) => {
    const part = (target as HTMLElement).dataset.part;
    if (part !== undefined) drafts.edited(Number(part));
    show(typedIn(form));
  });
  form.addEventListener("keydown", (event) => moveOnEnter(form, event));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!form.ariaBusy) void send(card, form, drafts);
  });
}

/** The server submits what was typed, and the page then shows what counted. */
export async function closeAtTimeUp(): Promise<void> {
  for (const fields of document.querySelectorAll<HTMLFieldSetElement>("form.answers fieldset")) fields.disabled = true;
  await saveAllDrafts();
  // The server's clock may be a moment behind. Without a connection, a reload would replace the page with an error.
  const reloadWhenClosed = async (): Promise<void> => {
    const isSending = !!document.querySelector("form[aria-busy]");
    const page = isSending ? undefined : await fetchPage(location.href).catch(() => undefined);
    const left = Number(page?.querySelector<HTMLElement>("#clock")?.dataset.left ?? Infinity);
    if (page && left > 2000) location.reload();
    else setTimeout(reloadWhenClosed, 1000);
  };
  await reloadWhenClosed();
}
