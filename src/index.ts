// The library. Each export has its doc comment where it is declared.
export { type AuditOptions, type AuditReport, audit } from "./audit/audit.ts";
export type { Finding, FindingCode } from "./audit/findings.ts";
export { findExercises } from "./authoring/find.ts";
export { importOriginal } from "./authoring/import.ts";
export { type ExerciseFile, loadExercise } from "./authoring/load.ts";
export { addStarters } from "./authoring/starters.ts";
export { backUp, restore } from "./backup/archive.ts";
export { Bank, type BankOptions } from "./bank/bank.ts";
export { addExercises, type Change, type ChangeOptions, removeExercise } from "./bank/change.ts";
export { type Verdict, verify } from "./bank/drift/verify.ts";
export { getExercise, getInstances, getSolution, type Wanted } from "./bank/generate.ts";
export { grade } from "./bank/grade.ts";
export {
  listReserved,
  type Released,
  type ReservedExercise,
  releaseExercises,
  reserveExercises,
} from "./bank/release.ts";
export type { Search } from "./bank/search.ts";
export { type Synced, type SyncOptions, syncExercises } from "./bank/sync.ts";
export { ProgramRunner, ProgramRunner as Workshop } from "./checks/submissions/program-runner.ts";
export { buildSuite } from "./checks/suite.ts";
export { type ErrorCode, TestBankError } from "./core/errors.ts";
export { DEFAULT_LIMITS, type Limits } from "./core/limits.ts";
export type * from "./core/types.ts";
export { Engine, type EngineOptions } from "./engine/engine.ts";
export { buildExam } from "./exams/build.ts";
export { exportExercises } from "./exports/export.ts";
export type { GatewayAddress } from "./runtime/hosts/gateway.ts";
export { type AppDependencies, createApp } from "./server/app.ts";
export type { LogEntry } from "./server/observe.ts";
export { attachSandboxSockets } from "./server/sandbox-sockets.ts";
export { StaffThread, type StaffThreadOptions } from "./server/staff-thread.ts";
export { type BackgroundOptions, startBackgroundWork } from "./teaching/background.ts";
