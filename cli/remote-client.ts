import type { Finding } from "../src/audit/findings.ts";
import type { ExerciseFile } from "../src/authoring/load.ts";
import type { Change } from "../src/bank/change.ts";
import { requestOfDraft } from "../src/bank/drafts.ts";
import { type AuthorDetail, type ErrorCode, messageOf, TestBankError } from "../src/core/errors.ts";
import type { Body, Listing } from "../src/core/types.ts";
import { MAX_PAGE } from "../src/server/routes/catalogue.ts";
import type { Client } from "./client.ts";
import { namesOf, renamed } from "./report.ts";
import { baseUrl } from "./settings.ts";

export async function callServer<T>(
  base: string,
  key: string | undefined,
  path: string,
  init: RequestInit = {},
): Promise<T> {
  if (key && !/^[ -~]+$/.test(key))
    throw new TestBankError("bad_request", "TESTBANK_KEY holds characters that no key has.");
  const headers: Record<string, string> = key ? { authorization: `Bearer ${key}` } : {};
  // A redirect would turn a write into a read, or carry the key elsewhere.
  const response = await fetch(`${base}${path}`, { ...init, headers, redirect: "manual" }).catch((error: Error) => {
    throw new TestBankError(
      "overloaded",
      `Cannot reach ${base}: ${messageOf(error.cause ?? error)}. Is the server running?`,
      { cause: error },
    );
  });
  const body = await response.json().catch(() => undefined);
  if (response.ok && body) return body;
  if (!body?.error?.code) {
    const moved = response.headers.has("location") ? `, and points to ${response.headers.get("location")}` : "";
    throw new TestBankError(
      "internal",
      `${base} answered ${response.status}, not as TestBank does${moved}. Check the URL.`,
    );
  }
  const { code, message, position, ...detail } = body.error;
  const hint = code === "unauthorized" ? " On the command line, put the key in TESTBANK_KEY." : "";
  throw new TestBankError(code, `${message}${hint}`, { detail, position });
}

function withLocalNames(findings: Finding[], files: ExerciseFile[]): Finding[] {
  return findings.map((finding) => {
    const file = files[Number(/\d+/.exec(finding.file)?.[0])];
    return file ? renamed(finding, namesOf(file)) : finding;
  });
}

export function remoteClient(server: string, key: string | undefined): Client {
  const base = baseUrl(server);
  const call = <T>(path: string, init?: RequestInit): Promise<T> => callServer(base, key, path, init);
  const post = <T>(path: string, json: object): Promise<T> =>
    call(path, { method: "POST", body: JSON.stringify(json) });
  const pathOf = (id: string): string => `/api/exercises/${encodeURIComponent(id).replaceAll(".", "_") || "_"}`;
  const send = async <T extends { changes: Change[] }>(
    path: string,
    files: ExerciseFile[],
    options: object,
  ): Promise<T> => {
    const reply = await post<T>(path, { exercises: files.map(({ draft }) => requestOfDraft(draft)), ...options }).catch(
      (error) => {
        const detail = error instanceof TestBankError ? error.extras.detail : undefined;
        if (detail?.findings) detail.findings = withLocalNames(detail.findings as Finding[], files);
        throw error;
      },
    );
    for (const { audit } of reply.changes) if (audit) audit.warnings = withLocalNames(audit.warnings, files);
    return reply;
  };
  return {
    add: async (files, options) => (await send("/api/changes", files, options)).changes,
    sync: (files, options) => send("/api/sync", files, options),
    get: (id, withData) => call(`${pathOf(id)}?data=${!!withData}`),
    async list({ tags = "", q = "", language = "" }) {
      const exercises: Listing["exercises"] = [];
      for (;;) {
        const query = new URLSearchParams({
          tags,
          q,
          language,
          limit: String(MAX_PAGE),
          offset: String(exercises.length),
        });
        const page = await call<Listing>(`/api/exercises?${query}`);
        exercises.push(...page.exercises);
        if (page.exercises.length < MAX_PAGE) return { ...page, exercises };
      }
    },
    seeds: async (labels) => (await post<{ seeds: number[] }>("/api/seeds", { labels })).seeds,
    async instances(id, section, wanted) {
      type Failed = { error: { code: ErrorCode; message: string } & AuthorDetail };
      const { instances } = await post<{ instances: (Body | Failed)[] }>(`${pathOf(id)}/instances`, {
        ...wanted,
        solution: section === "solution",
      });
      return instances.map((body) =>
        "rev" in body ? body : new TestBankError(body.error.code, body.error.message, { detail: body.error }),
      );
    },
    grade: (id, wanted) => post(`${pathOf(id)}/grade`, wanted),
    remove: (id) => call(pathOf(id), { method: "DELETE" }),
  };
}
