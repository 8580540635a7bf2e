import { randomInt } from "node:crypto";
import { existsSync, lstatSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { messageOf } from "../core/errors.ts";
import type { Limits } from "../core/limits.ts";
import { packagePath } from "../core/package.ts";
import { outputOf } from "./programs.ts";

/** What the confined program is made of. */
export interface Toolchain {
  /** Sets the limits, inside the sandbox. */
  python: string;
  bwrap?: string;
  /** Folders that it may read, beside the system's. */
  readable: string[];
}

export interface Confinement {
  limits: Pick<Limits, "memoryBytes" | "fileBytes" | "scratchBytes" | "processes">;
  /** Folders to hide even if they lie inside a readable one. */
  hidden: string[];
  allowNetwork: boolean;
  /** For a student's program, which is not trusted as an author's code is. */
  isStranger?: boolean;
  /** The whole environment of the program. */
  variables: Record<string, string>;
}

const SCRATCH = "/scratch";
const SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64"];
const SYSTEM_SETTINGS = ["/etc/alternatives", "/etc/ld.so.cache", "/etc/R", "/etc/fonts"];
const NETWORK_SETTINGS = [
  "/etc/resolv.conf",
  "/etc/hosts",
  "/etc/nsswitch.conf",
  "/etc/ssl/certs",
  "/etc/pki/tls/certs",
];

function limiter(python: string, confinement: Confinement, sandboxed: { user?: number } | undefined): string[] {
  const { memoryBytes, fileBytes, processes } = confinement.limits;
  const limits = { RLIMIT_AS: memoryBytes, RLIMIT_FSIZE: fileBytes, RLIMIT_CORE: 0 };
  const settings = sandboxed
    ? {
        user: sandboxed.user,
        limits: { ...limits, RLIMIT_NPROC: processes, RLIMIT_NOFILE: 1024 },
        environment: { ...confinement.variables, HOME: SCRATCH, TMPDIR: SCRATCH, TESTBANK_CONFINED: "1" },
      }
    : // Without a sandbox a limit on processes would count all of the user's.
      { limits, environment: confinement.variables };
  return [
    python,
    "-I",
    "-S",
    "-c",
    readFileSync(packagePath("src/sandbox/confine.py"), "utf8"),
    JSON.stringify(settings),
  ];
}

function mounts({ readable }: Toolchain, { hidden, allowNetwork, limits }: Confinement): string[] {
  const system = SYSTEM.filter(existsSync).flatMap((path) =>
    lstatSync(path).isSymbolicLink() ? ["--symlink", readlinkSync(path), path] : ["--ro-bind", path, path],
  );
  const isInside = (path: string, folder: string): boolean => `${path}/`.startsWith(`${folder}/`);
  const bind = (path: string): string[] => ["--dir", path.replace(/\/[^/]+$/, "") || "/", "--ro-bind", path, path];
  const covered = hidden
    .filter(existsSync)
    .map((path) => realpathSync(path))
    .filter((path) => SYSTEM.some((folder) => isInside(path, folder)) && !SYSTEM.includes(path));
  const own = readable.filter((path) => existsSync(path) && !SYSTEM.includes(path));
  // Each run then has its own /tmp, which is its working folder. Where a readable folder lies in /tmp, it is read-only.
  const tmp = own.some((path) => isInside(path, "/tmp")) ? [] : ["--symlink", "/proc/self/cwd", "/tmp"];
  return [
    ...system,
    ...[...SYSTEM_SETTINGS, ...(allowNetwork ? NETWORK_SETTINGS : [])].filter(existsSync).flatMap(bind),
    ...covered.flatMap((path) => ["--tmpfs", path]),
    ...own.flatMap(bind),
    ...covered.flatMap((path) => ["--remount-ro", path]),
    ...["--proc", "/proc", "--dev", "/dev", "--remount-ro", "/dev", ...tmp],
    ...["--perms", "1777", "--size", String(limits.scratchBytes), "--tmpfs", SCRATCH],
    ...["--remount-ro", "/", "--chdir", SCRATCH],
  ];
}

let strangers = randomInt(300);

/** Root drops to a user in a range that distributions leave unused. Sandboxes with one user share a process count. */
function spareUser({ isStranger }: Confinement): number {
  return isStranger ? 60880 + (strangers++ % 300) : randomInt(60578, 60880);
}

/** The words to put in front of a command to run it under bubblewrap, or under limits alone if there is none. */
export function confine(toolchain: Toolchain, confinement: Confinement): string[] {
  if (!toolchain.bwrap) return limiter(toolchain.python, confinement, undefined);
  const user = process.getuid?.() === 0 ? spareUser(confinement) : undefined;
  return [
    // Process 1 in the sandbox shows bubblewrap's own environment to all.
    ...["/usr/bin/env", "-i", toolchain.bwrap, "--die-with-parent", "--new-session"],
    ...["--unshare-pid", "--unshare-ipc", "--unshare-uts", "--unshare-cgroup-try", "--hostname", "testbank"],
    ...(confinement.allowNetwork ? [] : ["--unshare-net"]),
    ...(user ? ["--cap-drop", "ALL", "--cap-add", "CAP_SETUID", "--cap-add", "CAP_SETGID"] : ["--unshare-user"]),
    // In a namespace of its own, a program could mount more space than its limit allows.
    ...(confinement.isStranger && !user ? ["--disable-userns"] : []),
    ...mounts(toolchain, confinement),
    ...limiter(toolchain.python, confinement, { user }),
  ];
}

/** Why code cannot be confined here, found by trying. */
export async function whyNotConfined(toolchain: Toolchain, confinement: Confinement): Promise<string | undefined> {
  if (process.platform !== "linux") return "bubblewrap exists only on Linux";
  if (!toolchain.bwrap) return "bubblewrap is not installed. Install your system's bubblewrap package";
  try {
    await outputOf([...confine(toolchain, confinement), toolchain.python, "-S", "-c", "import os"], {});
    return undefined;
  } catch (error) {
    return `bubblewrap cannot work here (${messageOf(error)}). Allow it to create user namespaces`;
  }
}
