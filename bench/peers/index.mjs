// Runs the other programs. All come from Debian. One that is not installed gives undefined, and a notice.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runMeasured } from "../processes.mjs";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const built = here("../../build/bench/");
const quietly = (command, ...given) => execFileSync(command, given, { stdio: "ignore" });

/** `prepare` throws if the peer is absent, and otherwise gives the start of its command. */
function peer(name, packages, prepare) {
  let command;
  return (...given) => {
    try {
      mkdirSync(built, { recursive: true });
      command ??= prepare();
    } catch {
      console.log(`${name} is skipped. It needs Debian's ${packages}.`);
      command = [];
    }
    return command.length > 0 ? runMeasured(...command, ...given) : undefined;
  };
}

export const loopInC = peer("The C loop", "gcc", () => {
  quietly("gcc", "-O3", "-march=native", here("stencil.c"), "-lm", "-o", `${built}stencil`);
  return [`${built}stencil`];
});

export const hypre = peer("hypre", "libhypre-dev and openmpi-bin", () => {
  const compiler = existsSync("/usr/bin/mpicc.openmpi") ? "mpicc.openmpi" : "mpicc";
  quietly(compiler, "-O3", "-I/usr/include/hypre", here("poisson.c"), "-lHYPRE", "-lm", "-o", `${built}poisson`);
  return [`${built}poisson`];
});

export const meep = peer("Meep", "python3-meep and python3-matplotlib", () => {
  quietly("/usr/bin/python3", "-c", "import meep");
  return ["/usr/bin/python3", here("rod.py")];
});

export const [freeFemCylinder, freeFemRoom] = ["cylinder.edp", "room.edp"].map((script) =>
  peer("FreeFEM", "freefem++ and libfreefem++", () => {
    process.env.FF_LOADPATH ??= "/usr/lib/freefem++";
    if (!existsSync(`${process.env.FF_LOADPATH}/Element_P4.so`)) throw new Error("There are no P4 elements.");
    return ["FreeFem++-nw", "-v", 0, here(script)];
  }),
);
