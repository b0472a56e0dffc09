import type { Command } from "commander";
import { jobFilter } from "../../routes/jobs.ts";
import { Ledger } from "../jobs/ledger.ts";
import type { Job } from "../query/job-answer.ts";
import { withExistingStore } from "./shell/data-directory.ts";
import { addFlags, type GlobalFlags } from "./shell/flags.ts";
import { print, printJson } from "./shell/terminal.ts";
import { textTable } from "./shell/text-table.ts";

export function addJobsCommand(program: Command): void {
  const jobs = program.command("jobs").description("Lists, shows or cancels jobs, also while a server runs.");
  const withLedger = (work: (ledger: Ledger, flags: GlobalFlags) => void): Promise<void> => {
    const flags = program.opts<GlobalFlags>();
    return withExistingStore(flags, (store) => work(new Ledger(store.database), flags));
  };

  const list = jobs.command("list", { isDefault: true }).description("Lists jobs, newest first.");
  const readFilter = addFlags(list, jobFilter);
  list.action(() => withLedger((ledger, flags) => listJobs(ledger.list(readFilter()), flags)));
  jobs.command("show").description("Describes a job.").argument("<job>", "Its id.")
    .action((id: string) => withLedger((ledger, flags) => showJob(ledger.get(id), flags)));
  jobs.command("cancel").description("Cancels a job, or a batch with its jobs.").argument("<job>", "Its id.")
    .action((id: string) => withLedger((ledger, flags) => showJob(ledger.cancel(id), flags)));
}

function listJobs(jobs: Job[], { json }: GlobalFlags): void {
  if (json) return printJson({ jobs });
  const rows = jobs.map((job) => [job.id, job.kind, job.model, job.state, job.createdAt, latestNews(job)]);
  print(rows.length > 0 ? textTable(["job", "kind", "model", "state", "created", "note"], rows) : "No jobs.");
}

function latestNews({ state, error, result, progress }: Job): string | null {
  if (state === "running" && progress) return `${progress.stage}: ${progress.done} of ${progress.total}`;
  return error ?? (result?.version ? `version ${result.version}` : null);
}

function showJob(job: Job, { json }: GlobalFlags): void {
  if (json) return printJson(job);
  const rows = Object.entries(job).filter(([name, fact]) => name !== "id" && fact !== null)
    .map(([name, fact]) => [name, typeof fact === "object" ? JSON.stringify(fact) : String(fact)]);
  print(textTable(["job", job.id], rows));
}
