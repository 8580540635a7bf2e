import { expect, test } from "vitest";
import { exec, MAIN, workspace } from "../support/cli.ts";
import { hours, sumCode } from "../support/courses.ts";
import { environment } from "../support/tools.ts";

const fileDue = (due) => `id: hw\ntitle: Homework\ndue: ${due}\nquestions: [{id: Sum1}]`;

test("a command shows a harmful plan, and goes ahead only at the prompt or with --yes", async () => {
  const future = hours(1);
  const past = hours(-1);
  const space = workspace({
    "e.py": sumCode(),
    "e.json": { code: "e.py", id: "Sum1", access: "private" },
    "roster.csv": "id,name\ns1,Ada",
    "open.yaml": fileDue(future),
    "typo.yaml": fileDue(past),
  });
  await Promise.all([space.run("insert", "e.json", "--force"), space.run("course", "add", "c")]);
  await space.run("course", "roster", "c", "roster.csv");
  await space.run("assign", "c", "open.yaml");
  const storedDue = async () => (await space.json("course", "show", "c")).assignments[0].due;
  const inTerminal = (input) => {
    const script = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
    return exec(environment.python, ["-c", script, process.execPath, MAIN, "assign", "c", "typo.yaml"], {
      ...space.options,
      input,
    });
  };

  const [piped, declined] = await Promise.all([space.run("assign", "c", "typo.yaml", "--json"), inTerminal("n\n")]);
  expect(piped.stderr).toMatch(/closes hw for 1 student.\s+Ada \(s1\).*shows solutions.*run it again with --yes/s);
  expect(JSON.parse(piped.stdout).error).toMatchObject({
    code: "needs_confirmation",
    plan: { notices: [{ code: "closes" }, {}] },
  });
  expect([piped.status, declined.status, await storedDue()]).toEqual([1, 1, future]);
  expect(await inTerminal("y\n")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/closes hw.*Go ahead\?.*Updated/s),
  });
  expect(await storedDue()).toBe(past);
  expect((await space.run("assign", "c", "open.yaml", "--yes")).stderr).toMatch(/lets 1 student answer hw again/);
  expect(await storedDue()).toBe(future);
});
