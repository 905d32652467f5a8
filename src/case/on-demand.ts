// Each family of solvers or of grids is loaded when a case first needs it, so that a page fetches, and a process parses, only those.

class OnDemand<Module> {
  private loaded: Module | undefined;

  constructor(private readonly fetchModule: () => Promise<Module>) {}

  get module(): Module {
    if (!this.loaded) throw new Error("A solver was used before it had been loaded.");
    return this.loaded;
  }

  async load(): Promise<void> {
    this.loaded ??= await this.fetchModule();
  }
}

export const families = {
  accuracy: new OnDemand(() => import("./accuracy/plan.js")),
  helmholtz: new OnDemand(() => import("./helmholtz-problem.js")),
  hermite: new OnDemand(() => import("../solvers/hermite/wave/set-up.js")),
  hybrid: new OnDemand(() => import("../grid/hybrid/hybrid-grid.js")),
  maxwell: new OnDemand(() => import("./maxwell/maxwell-problem.js")),
  modes: new OnDemand(() => import("./modes-problem.js")),
  poisson: new OnDemand(() => import("./poisson-problem.js")),
  solids: new OnDemand(() => import("./solid-scenery.js")),
  sound: new OnDemand(() => import("./maxwell/sound/problem.js")),
  system: new OnDemand(() => import("./system-problem.js")),
  zones: new OnDemand(() => import("./zoned-scenery.js")),
};

export type Family = keyof typeof families;
