import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Artifacts } from "./artifacts.js";
import { Claims } from "./claims.js";
import { type Database, openDatabase } from "./database.js";
import { Results } from "./results.js";
import { Runs } from "./runs.js";

/** The cache may be a folder that the user keeps other things in. */
const RUNNER_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/**
 * A cache folder: `store.sqlite`; `artifacts/`, for those too large for it; `tasks/`, with the checkpoints of
 * unfinished tasks; `work/`, with each live runner's plain files; and `modules/`, with users' compiled stages.
 */
export class Store {
  readonly database: Database;
  readonly claims: Claims;
  readonly artifacts: Artifacts;
  readonly results: Results;
  readonly runs: Runs;
  /** This process's own folder, which goes when the store is closed. */
  readonly scratch: string;

  constructor(
    readonly folder: string,
    private readonly readonly = false,
  ) {
    this.database = openDatabase(folder, readonly);
    this.claims = new Claims(this.database);
    this.scratch = readonly ? mkdtempSync(join(tmpdir(), "wellknit-")) : join(folder, "work", this.claims.runner);
    this.artifacts = new Artifacts(this.database, folder, this.scratch);
    this.results = new Results(this.database, this.artifacts);
    this.runs = new Runs(this.database, this.claims);
    if (readonly) return;
    this.claims.enter();
    this.sweep();
  }

  /** Opens a store, calls `use` and closes it. */
  static async with<T>(folder: string, readonly: boolean, use: (store: Store) => T | Promise<T>): Promise<T> {
    const store = new Store(folder, readonly);
    try {
      return await use(store);
    } finally {
      store.close();
    }
  }

  /** The folder of a task that has not finished yet. */
  taskFolder(key: string): string {
    return join(this.folder, "tasks", key.slice(0, 32));
  }

  close(): void {
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
    if (!this.readonly) this.claims.leave();
    this.database.close();
  }

  /** Removes what dead runners left. Folders are listed first, so that one made meanwhile is not among them. */
  private sweep(): void {
    const work = join(this.folder, "work");
    const names = existsSync(work) ? readdirSync(work).filter((name) => RUNNER_ID.test(name)) : [];
    const live = this.claims.liveRunners();
    for (const name of names)
      if (!live.has(name)) rmSync(join(work, name), { recursive: true, force: true, maxRetries: 3 });
  }
}
