import { showReading } from "./reading.ts";

export type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

export const isBox = (field: Field): field is HTMLInputElement => /radio|checkbox/.test(field.type);
/** They may be anywhere in the text. */
const fieldsOf = (form: Element, index: number): Field[] => [...form.querySelectorAll<Field>(`[data-part="${index}"]`)];

export const partsOf = (form: Element): HTMLElement[] => [...form.querySelectorAll<HTMLElement>(".part")];

export function typedIn(form: Element): string[][] {
  return partsOf(form).map((_, index) =>
    fieldsOf(form, index).flatMap((field) => (isBox(field) && !field.checked ? [] : field.value)),
  );
}

/** Fills the fields in, and shows how each answer is read. */
export function showTyped(form: Element, all: string[][]): void {
  for (const [index, part] of partsOf(form).entries()) {
    const [typed, fields] = [all[index] ?? [], fieldsOf(form, index)];
    for (const [at, field] of fields.entries()) {
      if (isBox(field)) field.checked = typed.includes(field.value);
      else if (field.value !== (typed[at] ?? "")) field.value = typed[at] ?? "";
    }
    const { reads, reader } = part.dataset;
    const asked = reads ? JSON.parse(reads) : { input: { kind: "line", reader }, part: fields[0]?.dataset };
    const line = part.querySelector(".reading");
    if (line) showReading(line, asked.input, asked.part, typed, "html");
  }
}
