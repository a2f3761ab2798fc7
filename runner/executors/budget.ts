/** Shares cores and memory among tasks: many run side by side, and a lone one gets all the cores. */

export interface Demand {
  /** It waits for this many cores, and can use up to `mostCores`. */
  readonly leastCores: number;
  readonly mostCores: number;
  readonly memoryBytes: number;
  readonly priority: number;
}

export interface Lease {
  cores: number;
  /** Called when cores that nobody waits for have been added. */
  onGrowth?: () => void;
  release(): void;
}

/** Long enough for the tasks that follow a finished one to ask for its cores first. */
const GROWTH_DELAY_MILLISECONDS = 40;

export class Budget {
  private readonly waiting: { demand: Demand; grant: (lease: Lease) => void }[] = [];
  private readonly running = new Map<Lease, Demand>();
  private due = false;
  private growth: NodeJS.Timeout | undefined;

  constructor(
    readonly cores: number,
    readonly memoryBytes: number,
  ) {}

  acquire(demand: Demand): Promise<Lease> {
    return new Promise((grant) => {
      this.waiting.push({ demand, grant });
      this.dealSoon();
    });
  }

  /** Tasks that become ready together are dealt to together. */
  private dealSoon(): void {
    if (this.due) return;
    this.due = true;
    setImmediate(() => {
      this.due = false;
      this.deal();
      clearTimeout(this.growth);
      this.growth = setTimeout(() => this.grow(), GROWTH_DELAY_MILLISECONDS).unref();
    });
  }

  private get freeCores(): number {
    return [...this.running.keys()].reduce((free, { cores }) => free - cores, this.cores);
  }

  private deal(): void {
    const started: (() => void)[] = [];
    const fresh: Lease[] = [];
    let freeMemory = [...this.running.values()].reduce((free, { memoryBytes }) => free - memoryBytes, this.memoryBytes);
    this.waiting.sort((a, b) => b.demand.priority - a.demand.priority);
    for (let index = 0, free = this.freeCores; index < this.waiting.length && free > 0; index++) {
      const { demand, grant } = this.waiting[index];
      const cores = Math.min(demand.leastCores, this.cores);
      if (cores > free || (demand.memoryBytes > freeMemory && this.running.size > 0)) continue;
      const lease: Lease = { cores, release: () => this.running.delete(lease) && this.dealSoon() };
      this.running.set(lease, demand);
      this.waiting.splice(index--, 1);
      free -= cores;
      freeMemory -= demand.memoryBytes;
      fresh.push(lease);
      started.push(() => grant(lease));
    }
    this.spread(fresh);
    for (const start of started) start();
  }

  private grow(): void {
    for (const lease of this.spread([...this.running.keys()])) lease.onGrowth?.();
  }

  /** Gives the free cores, one at a time, to whichever lease has the fewest. Returns those that got any. */
  private spread(leases: Lease[]): Set<Lease> {
    const grown = new Set<Lease>();
    for (let free = this.freeCores; free > 0; free--) {
      const open = leases.filter((lease) => lease.cores < (this.running.get(lease) as Demand).mostCores);
      if (open.length === 0) break;
      const poorest = open.reduce((a, b) => (b.cores < a.cores ? b : a));
      poorest.cores++;
      grown.add(poorest);
    }
    return grown;
  }
}
