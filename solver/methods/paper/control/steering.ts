import type { Arena } from "../../../linalg/heap";
import { formatNumber } from "../../../model/naming";
import type { Settings } from "../../../model/settings";
import type { Monitor } from "../../monitor/monitor";
import type { BlockIteration } from "../block-iteration";
import type { Iterate } from "../lagrangian";
import { copyInto, copyOf } from "../points";
import { RHO_WINDOWS, RhoRule } from "./rho-rule";
import { ALPHA_WINDOWS, AlphaRule, hasGrown } from "./alpha-rule";
import { Window, type WindowSummary } from "./window";

/** A merit this many times its best level needs no window to be seen as growth. */
const BLOW_UP = 1e4;

/** Sets ρ and α as a run goes, as far as the settings leave them free. */
export class Steering {
  rho = NaN;
  alpha = NaN;
  /** The last full window of the rule for α. */
  latest: WindowSummary | undefined;
  private readonly rhoRule: RhoRule | undefined;
  private readonly alphaRule: AlphaRule;
  private readonly rhoWindow: Window | undefined;
  private readonly alphaWindow: Window;
  /** The iterate to go back to, and the merit around it. */
  private readonly best: Iterate;
  private bestMerit = Infinity;

  constructor(
    private readonly iteration: BlockIteration,
    private readonly settings: Pick<Settings, "rho" | "alpha">,
    private readonly monitor: Monitor,
    arena: Arena,
  ) {
    if (settings.rho === "auto") this.rhoRule = new RhoRule(iteration);
    if (this.rhoRule && iteration.y.length > 0) this.rhoWindow = new Window(iteration, RHO_WINDOWS, arena);
    this.alphaRule = new AlphaRule(iteration, settings, this.rhoRule?.rho ?? Number(settings.rho));
    this.alphaWindow = new Window(iteration, ALPHA_WINDOWS, arena);
    this.best = copyOf(iteration, arena);
    this.apply();
  }

  /** Whether growth would still be answered by a smaller α / ρ. */
  get canRetreat(): boolean {
    return this.alphaRule.canShrink;
  }

  /** Call after each step. It may change ρ and α, and move the iteration back. */
  observe(merit: number): void {
    if (this.canRetreat && !(merit <= BLOW_UP * this.bestMerit && merit < Infinity)) return this.retreat();
    if (this.bestMerit === Infinity) this.bestMerit = merit;
    const isRhoDue = this.rhoWindow?.add(merit);
    if (this.alphaWindow.add(merit)) {
      const summary = (this.latest = this.alphaWindow.summarise(this.alpha));
      if (this.canRetreat && hasGrown(summary, this.bestMerit)) return this.retreat();
      this.reviewAlpha(summary);
    }
    if (isRhoDue) this.reviewRho();
  }

  private reviewAlpha(summary: WindowSummary): void {
    const { alpha } = this;
    if (this.canRetreat && this.settings.alpha === "auto") this.alphaRule.tune(summary);
    this.apply();
    // Merits under different values of α cannot be compared, so a change starts the record afresh.
    const isFresh = this.alpha !== alpha;
    if (isFresh || summary.late < this.bestMerit) {
      copyInto(this.iteration, this.best);
      this.bestMerit = isFresh ? Infinity : summary.late;
    }
    this.alphaWindow.reopen();
  }

  private reviewRho(): void {
    const { rho, rhoRule, rhoWindow } = this;
    if (!rhoRule || !rhoWindow) return;
    rhoRule.balance(rhoWindow.summarise(this.alpha), rho);
    this.apply();
    // The same step's merit changes by at most the factor that ρ did.
    this.bestMerit *= Math.max(this.rho / rho, rho / this.rho);
    rhoWindow.reopen();
  }

  private retreat(): void {
    this.alphaRule.reject(this.alpha / this.rho);
    this.iteration.moveTo(this.best);
    this.bestMerit = Infinity;
    this.apply();
    this.alphaWindow.reopen();
    this.rhoWindow?.reopen();
  }

  /** α = ratio · ρ. When α is fixed, the ratio is kept by raising ρ instead. */
  private apply(): void {
    const { settings, rhoRule } = this;
    const { ratio } = this.alphaRule;
    const floor = settings.alpha === "auto" ? 0 : settings.alpha / ratio;
    const rho = rhoRule ? Math.max(rhoRule.rho, floor) : Number(settings.rho);
    const alpha = settings.alpha === "auto" ? ratio * rho : settings.alpha;
    const isRunning = !Number.isNaN(this.alpha);
    if (isRunning && rho !== this.rho) this.monitor.mark("rho", `ρ = ${formatNumber(rho, 3)}`);
    if (isRunning && alpha !== this.alpha && rho === this.rho)
      this.monitor.mark("alpha", `α = ${formatNumber(alpha, 3)}`);
    [this.rho, this.alpha] = [rho, alpha];
    this.iteration.setPenalty(rho);
  }
}
