import type { Arena } from "../../../linalg/heap";
import { formatNumber } from "../../../model/naming";
import type { Settings } from "../../../model/settings";
import type { Monitor } from "../../monitor/monitor";
import type { BlockIteration } from "../block-iteration";
import type { Iterate } from "../lagrangian";
import { copyInto, copyOf } from "../points";
import { isClassical } from "../two-block";
import { RhoRule } from "./rho-rule";
import { hasGrown, AlphaRule } from "./alpha-rule";
import { Window, type WindowSummary } from "./window";

/** A merit this many times its best level needs no window to be seen as growth. */
const BLOW_UP = 1e4;

/** Sets ρ and α as a run goes, as far as the settings leave them free. */
export class Steering {
  rho = NaN;
  alpha = NaN;
  /** The last full window. */
  latest: WindowSummary | undefined;
  private readonly penalty: RhoRule | undefined;
  private readonly stepsize: AlphaRule | undefined;
  private readonly window: Window;
  /** The iterate to go back to, and the merit around it. */
  private readonly best: Iterate;
  private bestMerit = Infinity;

  constructor(
    private readonly iteration: BlockIteration,
    private readonly settings: Pick<Settings, "rho" | "alpha">,
    private readonly monitor: Monitor,
    arena: Arena,
  ) {
    if (settings.rho === "auto") this.penalty = new RhoRule(iteration);
    if (settings.alpha === "auto" || this.penalty) this.stepsize = new AlphaRule();
    this.window = new Window(iteration, arena);
    this.best = copyOf(iteration, arena);
    this.apply();
    if (iteration.y.length === 0 || isClassical(iteration, this.rho) || iteration.scheme.method === "back_substitution")
      this.stepsize = undefined;
  }

  /** Whether growth would still be answered by a smaller α / ρ. */
  get canRetreat(): boolean {
    return this.stepsize?.isExhausted === false;
  }

  /** Call after each step. It may change ρ and α, and move the iteration back. */
  observe(merit: number): void {
    if (this.canRetreat && !(merit <= BLOW_UP * this.bestMerit && merit < Infinity)) return this.retreat();
    if (this.bestMerit === Infinity) this.bestMerit = merit;
    if (!this.window.add(merit)) return;

    const summary = (this.latest = this.window.summarise(this.alpha));
    if (this.canRetreat && hasGrown(summary, this.bestMerit)) return this.retreat();
    if (this.canRetreat && this.settings.alpha === "auto") this.stepsize?.tune(summary);
    if (this.iteration.y.length > 0) this.penalty?.balance(summary, this.rho);
    // Merits under different settings cannot be compared, so a change starts the record afresh.
    const isFresh = this.apply();
    if (isFresh || summary.late < this.bestMerit) {
      copyInto(this.iteration, this.best);
      this.bestMerit = isFresh ? Infinity : summary.late;
    }
    this.window.reopen();
  }

  private retreat(): void {
    this.stepsize?.reject(this.alpha / this.rho);
    this.iteration.moveTo(this.best);
    this.bestMerit = Infinity;
    this.apply();
    this.window.reopen();
  }

  /** α = ratio · ρ. When α is fixed, the ratio is kept by raising ρ instead. Says whether anything changed. */
  private apply(): boolean {
    const { settings, iteration, penalty } = this;
    const ratio = this.stepsize?.ratio ?? 1;
    const floor = settings.alpha === "auto" ? 0 : settings.alpha / ratio;
    const rho = penalty ? Math.max(penalty.rho, floor) : Number(settings.rho);
    const alpha = settings.alpha === "auto" ? ratio * rho : settings.alpha;
    const isRunning = !Number.isNaN(this.alpha);
    const [isNewRho, isNewAlpha] = [rho !== this.rho, alpha !== this.alpha];
    if (isRunning && isNewRho) this.monitor.mark("rho", `ρ = ${formatNumber(rho, 3)}`);
    if (isRunning && isNewAlpha && alpha / rho !== this.alpha / this.rho) {
      this.monitor.mark("alpha", `α = ${formatNumber(alpha, 3)}`);
    }
    [this.rho, this.alpha] = [rho, alpha];
    iteration.setPenalty(rho);
    return isNewRho || isNewAlpha;
  }
}
