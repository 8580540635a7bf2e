// Defines <testbank-exercise exercise="ID">, for a page on any site. It talks to the server that it was loaded from.

import type { ExerciseBody, Grade, Part } from "../../core/types.ts";
import type { ExerciseHtml } from "../../markup/instance.ts";
import type { Input } from "../../parts/inputs.ts";
import { answerIn } from "../../parts/inputs.ts";
import { describeReading } from "../../parts/number/read.ts";
import { resultText } from "./results.ts";

type Instance = ExerciseBody & { html: ExerciseHtml & { inputs: Input[] } };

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

function inputFor(input: Input, part: Part | undefined, name: string, options: string[]): HTMLElement[] {
  if (input.kind === "options")
    return options.map((option, at) =>
      element(
        "div",
        `<label><input type="${input.several ? "checkbox" : "radio"}" name="${name}" value="${at}"> ${option}</label>`,
      ),
    );
  if (input.kind === "essay")
    return [element("label", `Answer <textarea name="${name}" rows="4" style="width:100%"></textarea>`)];
  const label = element(
    "label",
    `Answer <input name="${name}" autocomplete="off">`,
    ` ${input.unit ?? ""} ${input.hint ?? ""}`,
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
    const { context, questions, options, inputs } = instance.html;
    const fields = inputs.map((input, index) =>
      element(
        "fieldset",
        `<legend>${questions[index] ?? ""}</legend>`,
        ...inputFor(input, instance.parts?.[index], String(index), options[index] ?? []),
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
      void this.#check(instance, new FormData(form));
    });
    this.replaceChildren(form, this.#status);
  }

  async #check({ seed, rev, parts = [], html }: Instance, typed: FormData): Promise<void> {
    const answers = html.inputs.map((input, index) =>
      answerIn(input, typed.getAll(String(index)).map(String), parts[index]),
    );
    const grade = await this.#call<Grade>("grade", { seed, rev, answers });
    const lines = grade?.parts.map(
      (mark, index) => `Part ${index + 1}: ${resultText(mark).replace(/^./, (first) => first.toLowerCase())}`,
    );
    if (lines) this.#status.textContent = lines.join(" ");
  }
}

customElements.define("testbank-exercise", Exercise);
