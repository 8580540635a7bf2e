import { execFileSync } from "node:child_process";

/** Every live process, as `{ pid, parent, command }`. */
export function processes() {
  const lines = execFileSync("ps", ["-axww", "-o", "pid=,ppid=,stat=,args="], { encoding: "utf8", maxBuffer: 1e8 });
  return lines.split("\n").flatMap((line) => {
    const [, pid, parent, state, command] = /^\s*(\d+)\s+(\d+)\s+(\S+)\s+(.*)$/.exec(line) ?? [];
    return pid && !state.startsWith("Z") ? { pid: Number(pid), parent: Number(parent), command } : [];
  });
}

export function descendantsOf(pid, all = processes()) {
  return all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendantsOf(child.pid, all)]);
}

export function survivorsOf(earlier) {
  return processes().filter((now) => earlier.some(({ pid, command }) => pid === now.pid && command === now.command));
}
