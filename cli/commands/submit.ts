import { basename, dirname, relative, resolve } from "node:path";
import type { Command } from "commander";
import type { Payload, Receipt } from "../../src/checks/submissions/receipt.ts";
import { safeName } from "../../src/core/text.ts";
import { readLimited } from "../../src/files/read.ts";
import { writeFiles } from "../../src/files/write.ts";
import { result, say } from "../output.ts";
import { callServer } from "../remote-client.ts";
import { baseUrl, define, limits, serverKey } from "../settings.ts";

export function register(program: Command): void {
  const example = "submit 0Y7x answer.py --server https://bank.example.edu --student s1024";
  define(program, "submit <id> <files...>", "Send a program to be marked, and save its signed receipt.", example)
    .requiredOption("--server <url>", "the course's server")
    .requiredOption("--student <id>", "your student id")
    .option("--out <file>", "where to save the receipt (default: a new file here)")
    .action(async (id: string, paths: string[], { server, student, out }, command) => {
      const body = new FormData();
      body.set("student", student);
      // Files beside the first keep their place relative to it, wherever this is run from.
      const home = dirname(resolve(paths[0] ?? ""));
      for (const path of paths) {
        const inside = relative(home, resolve(path));
        const content = new Uint8Array(readLimited(path, "a submission", limits().submissionBytes));
        body.append("files", new Blob([content]), inside.startsWith("../") ? basename(path) : inside);
      }
      const path = `/api/exercises/${encodeURIComponent(id)}/submissions`;
      const receipt = await callServer<Receipt>(baseUrl(server), serverKey(), path, { method: "POST", body });
      const payload: Payload = JSON.parse(receipt.payload);
      const file = out ?? `receipt-${safeName(`${id}-${student}-${payload.time.replace(/\D/g, "")}`)}.json`;
      writeFiles(new Map([[file, `${JSON.stringify(receipt, null, 2)}\n`]]), true);
      for (const { passed, description, cause } of payload.results) {
        const reasons = passed === false ? [cause?.rationale, cause?.help].filter(Boolean).join("\n") : "";
        say(
          `${passed ? ":)" : passed === null ? ":|" : ":("} ${description}${reasons && `\n${reasons.replace(/^/gm, "    ")}`}`,
        );
      }
      say(`${payload.score} of ${payload.points} points. Hand in the receipt:`);
      result(command, { file, ...receipt }, file);
    });
}
