import type { Section } from "../../core/types.ts";
import type { SectionCode } from "../format.ts";
import type { TemplateNode } from "./parse.ts";

type SectionNode = Extract<TemplateNode, { kind: "section" }>;

export function isOn(node: SectionNode, section: Section): boolean {
  return (node.name === "setup" || node.name === section) !== node.inverted;
}

export function render(template: TemplateNode[], section: Section, id: string): SectionCode {
  const pieces = [""];
  const lines: number[] = [];
  let current = 0;
  const visit = (node: TemplateNode): void => {
    if (node.kind === "section") {
      if (isOn(node, section)) node.children.forEach(visit);
    } else if (node.kind === "variable") {
      lines[current] ??= node.line;
      if (node.name === "SEED") pieces.push("");
      else pieces[pieces.length - 1] += id;
    } else {
      pieces[pieces.length - 1] += node.text;
      node.text.split("\n").forEach((text, index, all) => {
        const ended = index < all.length - 1;
        if (text || ended) lines[current] ??= node.line + index;
        if (ended) current++;
      });
    }
  };
  template.forEach(visit);
  return { pieces, lines };
}

/** Whether any code belongs to one body alone. */
export function hasSections(template: TemplateNode[]): boolean {
  return template.some((node) => node.kind === "section" && (node.name !== "setup" || hasSections(node.children)));
}

/** Whether there is code that runs for the solution and not for the exercise. */
export function hasSolutionCode(template: TemplateNode[]): boolean {
  return template.some(
    (node) =>
      node.kind === "section" && isOn(node, "solution") && (!isOn(node, "exercise") || hasSolutionCode(node.children)),
  );
}
