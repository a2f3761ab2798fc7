/** SQLite's errors name neither the cache nor what is wrong with its folder. These do. */
import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { StoreError } from "./errors.js";
import { connect } from "./sqlite.js";

export const codeOf = (error: unknown): string => String((error as { code?: unknown } | undefined)?.code ?? "");

/** SQLite reports ENOLCK as another program's lock, and ENOSYS as a fault of the disk. */
export const mayBeLocks = (error: unknown): boolean => /^SQLITE_(BUSY|IOERR_\w*LOCK)/.test(codeOf(error));

/** Locks a file that no one else knows of, which can fail only where there are no locks. */
export function assertLocks(folder: string): void {
  const path = join(folder, `lock-test-${randomUUID()}`);
  let probe: ReturnType<typeof connect> | undefined;
  try {
    probe = connect(path, { timeout: 0 });
    probe.exec("BEGIN EXCLUSIVE; ROLLBACK");
  } catch (error) {
    if (mayBeLocks(error))
      throw new StoreError(
        `the cache ${resolve(folder)} is on a file system without file locks, such as Lustre mounted without flock or NFS without its lock daemon. Give --cache a folder on another file system`,
      );
  } finally {
    if (probe !== undefined) {
      probe.close();
      rmSync(path, { force: true });
    }
  }
}

function isWithin(folder: string, error: unknown): boolean {
  const { path } = error as NodeJS.ErrnoException;
  return path !== undefined && `${resolve(path)}${sep}`.startsWith(`${resolve(folder)}${sep}`);
}

export const isMissingFrom = (folder: string, error: unknown): boolean =>
  codeOf(error) === "ENOENT" && isWithin(folder, error);

/** The error to show for one that came while a cache was in use. */
export function explainFault(error: unknown, folder: string): unknown {
  const cache = resolve(folder);
  const code = codeOf(error);
  if (/^SQLITE_(READONLY|CANTOPEN|PERM)/.test(code) || (/^(EROFS|EACCES|EPERM)$/.test(code) && isWithin(cache, error)))
    return new StoreError(
      `the cache ${cache} cannot be written to (${(error as Error).message}). Make it writable, or give another --cache`,
    );
  // A full disk has a code of its own.
  if (code.startsWith("SQLITE_IOERR"))
    return new StoreError(
      `the file system of the cache ${cache} refused an operation (${code}). Check your quota, the limit on file size and the disk, or give another --cache`,
    );
  return error;
}
