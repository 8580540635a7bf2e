import { html } from "hono/html";
import type { TestBankError } from "../../core/errors.ts";
import { mapValues } from "../../core/json.ts";
import { plural } from "../../core/text.ts";
import type { ExerciseBody, Listing, Summary } from "../../core/types.ts";
import { LANGUAGES } from "../../runtime/languages/registry.ts";
import { facts, sample, tagTerm } from "../fragments.ts";
import { type Html, type Page, titleOf, urlOf } from "../layout.ts";

export const PAGE_SIZE = 10;
const SHOWN_TAGS = 40;

export interface SearchView {
  query: { q: string; tags: string; language: string };
  page: number;
  listing: Listing;
  /** Of the exercises found. */
  tagCounts: Record<string, number>;
  /** Tags that hold what is being typed, when it matches nothing yet, each with the query that it would make. */
  suggestions?: [tag: string, query: string][];
  /** For each result its sample, `failed`, or nothing while it is still being made. */
  samples: (ExerciseBody | "failed" | undefined)[];
  error?: TestBankError;
}

export function sampleOrExcuse(id: string, body: SearchView["samples"][number]): Html {
  if (body === "failed") return html`<p class="hint">No sample could be made of this exercise.</p>`;
  return body
    ? sample(body)
    : html`<p class="hint" data-sample="/exercises/${id}/sample">Its sample is still being made.</p>`;
}

function result(exercise: Summary, body: SearchView["samples"][number]): Html {
  const { id } = exercise;
  return html`<li class="card">
    <h2><a href="/exercises/${id}">${titleOf(exercise)}</a></h2>${facts(exercise)}
    <div class="sample">${sampleOrExcuse(id, body)}</div>
    <p class="actions"><a class="button quiet" href="/practice/${id}">Practise<span class="unseen"> ${titleOf(exercise)}</span></a>
      <label class="option"><input type="checkbox" name="ids" value="${id}" form="picked" autocomplete="off"><span>Add to a homework set<span class="unseen">: ${titleOf(exercise)}</span></span></label></p>
  </li>`;
}

function queryFault({ message, extras: { position } }: TestBankError, tags: string): Html {
  const marked =
    position !== undefined &&
    html`<p><code>${tags.slice(0, position)}<mark>${tags[position] ?? "…"}</mark>${tags.slice(position + 1)}</code></p>`;
  return html`<div class="trouble"><p id="summary">${message}</p>${marked}</div>`;
}

function results({ query, page, listing, tagCounts, samples, suggestions = [] }: SearchView): Html {
  const narrowed = (tag: string): string =>
    [/\bOR\b|\|\|/.test(query.tags) ? `(${query.tags.replace(/^\s*tags:/i, "")})` : query.tags, tagTerm(tag)]
      .filter(Boolean)
      .join(" AND ");
  const common = Object.entries(tagCounts)
    .sort(([, a], [, b]) => b - a)
    .slice(0, SHOWN_TAGS);
  const pages = Math.ceil(listing.total / PAGE_SIZE);
  const turn = (to: number, label: string): Html | false =>
    to >= 1 && to <= pages && html`<a class="button quiet" href="${urlOf("/", { ...query, page: to })}">${label}</a>`;
  return html`
    <p class="tags">${common.map(([tag, count]) => html`<a class="tag" href="${urlOf("/", { ...query, tags: narrowed(tag) })}">${tag} <b>${count}</b></a> `)}</p>
    <p><span id="summary">${listing.total > 0 ? `${plural(listing.total, "exercise")}.` : "No exercise matches."}</span>
      ${listing.total > 0 && (query.tags || query.q) && html`<a href="${urlOf("/homework", query)}">Make them a homework set</a>`}
      ${listing.total === 0 && html`<a href="/">Show all</a>`}</p>
    ${listing.total === 0 && query.q && html`<p class="hint">Every word has to be in an exercise's title, tags or code. Try fewer words.</p>`}
    ${suggestions.length > 0 && html`<p class="tags">Did you mean ${suggestions.map(([tag, tags]) => html`<a class="tag" href="${urlOf("/", { ...query, tags })}">${tag}</a> `)}</p>`}
    <ul class="cards">${listing.exercises.map((exercise, index) => result(exercise, samples[index]))}</ul>
    ${pages > 1 && html`<nav class="actions" aria-label="Pages">${turn(page - 1, "Previous")} <span>Page ${page} of ${pages}</span> ${turn(page + 1, "Next")}</nav>`}`;
}

export function searchPage(view: SearchView): Page {
  const { q, tags, language } = view.query;
  const languages = Object.entries({ "": "Any", ...mapValues(LANGUAGES, ({ label }) => label) });
  const body = html`<h1>Find an exercise</h1>
    <form id="search" role="search" action="/">
      <label>Words <input type="search" name="q" value="${q}" autocomplete="off"></label>
      <label>Tags <input type="search" name="tags" value="${tags}" placeholder="inference AND NOT anova" autocomplete="off" autocapitalize="off" aria-describedby="summary"></label>
      <label>Language <select name="language">${languages.map(([value, label]) => html`<option value="${value}" ${value === language && "selected"}>${label}</option>`)}</select></label>
      <button>Search</button>
    </form>
    <div id="results">${view.error ? queryFault(view.error, tags) : results(view)}</div>
    <form id="picked" action="/homework"><button class="quiet">Open the ticked exercises as a homework set</button> <button type="reset" class="quiet">Clear</button></form>`;
  return { title: "Find an exercise", body };
}
