// Defines <testbank-exercise exercise="ID">, for a page on any site. It talks to the server that it was loaded from.
import type { Answer, ExerciseBody, Grade, Part } from "../../core/types.ts";
import { describeReading } from "../../grading/read-number.ts";
import { precisionText } from "../../grading/tolerance.ts";
import type { ExerciseHtml } from "../../markup/instance.ts";
import { resultText } from "./results.ts";

type Instance = ExerciseBody & { html: ExerciseHtml };

/** Its HTML is ours, or an exercise's that the server has sanitised. */
function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  html = "",
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), { innerHTML: html });
  made.append(...children);
  return made;
}

function inputFor(part: Part | undefined, name: string, options: string[]): HTMLElement[] {
  const box = { choice: "radio", multi: "checkbox" }[part?.type as string];
  if (box)
    return options.map((option, at) =>
      element("div", `<label><input type="${box}" name="${name}" value="${at}"> ${option}</label>`),
    );
  if (part?.type === "essay")
    return [element("label", `Answer <textarea name="${name}" rows="4" style="width:100%"></textarea>`)];
  const label = element(
    "label",
    `Answer <input name="${name}" autocomplete="off">`,
    ` ${part?.unit ?? ""} ${precisionText(part ?? {})}`,
  );
  const reading = element("div");
  label.addEventListener("input", ({ target }) => {
    reading.textContent = describeReading((target as HTMLInputElement).value, part?.type ?? "", part?.unit);
  });
  return [label, reading];
}

class Exercise extends HTMLElement {
  readonly #status = Object.assign(element("p"), { role: "status" });
  /** Counts what has happened, so that a reply to anything but the latest is dropped. */
  #turn = 0;

  connectedCallback(): void {
    this.style.display = "block";
    this.replaceChildren(this.#status);
    void this.#load();
  }

  async #call<T>(route: string, body?: object): Promise<T | undefined> {
    const turn = ++this.#turn;
    const url = new URL(
      `/api/exercises/${encodeURIComponent(this.getAttribute("exercise") ?? "")}/${route}`,
      import.meta.url,
    );
    const reply = await fetch(url, body && { method: "POST", body: JSON.stringify(body) })
      .then((response) => response.json())
      .catch(() => ({ error: { message: "The server could not be reached. Try again." } }));
    if (turn !== this.#turn) return undefined;
    this.#status.textContent = reply.error?.message ?? "";
    return reply.error ? undefined : reply;
  }

  async #load(): Promise<void> {
    const instance = await this.#call<Instance>(`html?${new URLSearchParams({ rev: this.getAttribute("rev") ?? "" })}`);
    if (!instance) return;
    const { context, questions, options } = instance.html;
    const fields = Array.from({ length: instance.parts?.length || questions.length || 1 }, (_, index) =>
      element(
        "fieldset",
        `<legend>${questions[index] ?? ""}</legend>`,
        ...inputFor(instance.parts?.[index], String(index), options[index] ?? []),
      ),
    );
    for (const field of fields) field.style.cssText = "min-width:0;margin:1em 0;padding:0;border:0";
    const another = Object.assign(element("button", "New version"), { type: "button", onclick: () => this.#load() });
    const form = element("form", context, ...fields, element("button", "Check"), " ", another);
    for (const image of form.querySelectorAll("img")) image.style.maxWidth = "100%";
    form.addEventListener("input", () => {
      this.#turn++;
      this.#status.textContent = "";
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.#check(instance, new FormData(form), fields.length);
    });
    this.replaceChildren(form, this.#status);
  }

  async #check({ seed, rev, parts = [] }: Instance, typed: FormData, count: number): Promise<void> {
    const answers = Array.from({ length: count }, (_, index): Answer => {
      const [values, { type, options = [] } = { type: "" }] = [typed.getAll(String(index)).map(String), parts[index]];
      return /choice|multi/.test(type) ? values.map((at) => options[Number(at)] ?? "") : (values[0] ?? null);
    });
    const grade = await this.#call<Grade>("grade", { seed, rev, answers });
    const lines = grade?.parts.map(
      (mark, index) => `Part ${index + 1}: ${resultText(mark).replace(/^./, (first) => first.toLowerCase())}`,
    );
    if (lines) this.#status.textContent = lines.join(" ");
  }
}

customElements.define("testbank-exercise", Exercise);
