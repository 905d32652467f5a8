// Each family of solvers is loaded when a case first needs it, so that a page fetches, and a process parses, only those.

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
  helmholtz: new OnDemand(() => import("./helmholtz-problem.js")),
  hermite: new OnDemand(() => import("../solvers/hermite/wave/set-up.js")),
  maxwell: new OnDemand(() => import("./maxwell/maxwell-problem.js")),
  modes: new OnDemand(() => import("./modes-problem.js")),
  poisson: new OnDemand(() => import("./poisson-problem.js")),
  sound: new OnDemand(() => import("./maxwell/sound/problem.js")),
  system: new OnDemand(() => import("./system-problem.js")),
};

export type Family = keyof typeof families;
