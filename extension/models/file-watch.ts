import { stat } from "node:fs/promises";

export const POLL_MS = 500;

/**
 * Notices when one of a model's files changes, appears or goes. It polls, because VS Code's watchers miss what data
 * often is: behind a link, on a network drive, in an excluded folder, or in a folder that does not exist yet.
 */
export class FileWatch {
  private stamps = new Map<string, Promise<Stamp>>();
  private polling?: Promise<void>;
  private readonly timer = setInterval(
    () => (this.polling ??= this.poll().finally(() => delete this.polling)),
    POLL_MS,
  );

  constructor(private readonly onChange: () => void) {}

  /** @param readAt when their reading began: a file that is new here may have changed while it was being read */
  set(files: readonly string[], readAt: number): void {
    const first = async (file: string): Promise<Stamp> => {
      const stamp = await stampOf(file);
      return stamp.changedAt > readAt ? { ...stamp, identity: "changed while it was read" } : stamp;
    };
    this.stamps = new Map(files.map((file) => [file, this.stamps.get(file) ?? first(file)]));
  }

  has(file: string): boolean {
    return this.stamps.has(file);
  }

  async poll(): Promise<void> {
    const changes = [...this.stamps].map(async ([file, before]) => {
      const after = before.then(() => stampOf(file));
      this.stamps.set(file, after);
      return (await before).identity !== (await after).identity && this.stamps.has(file);
    });
    if ((await Promise.all(changes)).includes(true)) this.onChange();
  }

  dispose(): void {
    clearInterval(this.timer);
    this.stamps.clear();
  }
}

export interface Stamp {
  identity: string;
  changedAt: number;
  /** Absent unless it is a regular file. */
  bytes?: number;
}

export function stampOf(file: string): Promise<Stamp> {
  return stat(file).then(
    (stats) => ({
      identity: `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`,
      changedAt: Math.floor(stats.ctimeMs),
      bytes: stats.isFile() ? stats.size : undefined,
    }),
    () => ({ identity: "missing", changedAt: -Infinity }),
  );
}
