// Splits a typed set into its members.

import { message } from "../../../common/core/message.ts";
import type { Answer, Part } from "../../../common/core/types.ts";
import { isWordForNone, listAnswerItems } from "../answers.ts";
import { fromLatex } from "../number/latex.ts";
import { MAX_LIST_LENGTH, normalizeList, splitList, TOO_LONG, withoutBrackets } from "../number/lists.ts";
import type { Unreadable } from "../part-type.ts";

const NONE =
  /^(?:|none|no (?:real )?(?:solutions?|roots?|values?)|(?:the )?empty ?(?:set)?|[∅Øø⌀]|dne|(?:numeric|integer)\(0\))\.?$/i;
/** The set whose one member is the empty set is a common mistake for the empty set. */
const HOLDS_EMPTY_SET = /\{ ?(?:[∅Øø⌀]|\{ ?\}) ?\}/;
const MAX_ITEMS = 200;

/** Removes the label and the brackets around the members. */
export const unwrapSet = (typed: string): string =>
  withoutBrackets(withoutBrackets(normalizeList(fromLatex(typed)).replace(/^[A-Za-z] ?(?:∈|in |= ?(?=[[{∅])) ?/, "")));

export function meansEmptySet(typed: string): boolean {
  if (typed.length <= 100 && HOLDS_EMPTY_SET.test(normalizeList(fromLatex(typed)))) return false;
  const text = typed.length <= 100 ? unwrapSet(typed).replace(/^"(.*)"$/, "$1") : typed;
  return NONE.test(text) || isWordForNone(text);
}

export function splitMembers(answer: Answer, part: Part): (string | number)[] | Unreadable {
  if (String(answer).length > MAX_LIST_LENGTH) return TOO_LONG;
  if (/^\s*(?:\[[^[\]()]*\)|\([^[\]()]*\])\s*$/.test(String(answer)))
    return { problem: message("read.set.isInterval") };
  const given = listAnswerItems(answer);
  const first = String(given[0] ?? "");
  if (given.length <= 1 && meansEmptySet(first)) return [];
  const typed = given.length > 1 ? given : splitList(unwrapSet(first), part);
  if (typed.length > MAX_ITEMS) return { problem: message("read.tooManyNumbers", { limit: MAX_ITEMS }) };
  return typed.length > 0 ? typed : { problem: message("read.set.format") };
}

/** Writes a member such as (1 ± √5)/2 as the two that it stands for. */
export function expandPlusOrMinus(item: string | number): (string | number)[] {
  const pieces = String(item).split("±");
  return pieces.length === 2 ? [pieces.join("-"), pieces.join("+")] : [item];
}
