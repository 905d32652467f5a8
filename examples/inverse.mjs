// Finds a buried body's radius and place from what four receivers hear, after Beznosov and Appelö, "Hermite -
// discontinuous Galerkin overset grid methods for the scalar wave equation".
//
// In a project that has overset:
//
//   npm install ml-levenberg-marquardt
//   node inverse.mjs
import { isMainThread, MessageChannel, receiveMessageOnPort, Worker, workerData } from "node:worker_threads";
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { solve } from "overset";

const circle = (radius, x, y) => ({ shape: "circle", center: [x, y], radius, boundary: "dirichlet" });

/** The receivers' traces, end to end. The lattice and so the time step are the same wherever the body is. */
async function listen(target) {
  const { series } = await solve({
    domain: { shape: "box", min: [-1, -1], max: [1, 1.33], boundary: "absorbing", ymax: "neumann" },
    bodies: [circle(...target), ...[-0.7, 0, 0.7].map((x) => circle(0.1, x, -0.7))],
    grid: { spacing: 0.06, order: 5 },
    wave: { method: "hermite", initial: { u: "exp(-40*((x + 0.25)^2 + (y - 1)^2))" }, endTime: 2 },
    probes: [{ from: [-0.6, 1.25], to: [0.6, 1.25], count: 4 }],
  });
  return series.values.flatMap((trace) => [...trace]);
}

/** The same, but without a promise, as the library needs: a worker solves while this thread waits. Each is solved once. */
function waitingListener() {
  const [{ port1, port2 }, done] = [new MessageChannel(), new Int32Array(new SharedArrayBuffer(4))];
  new Worker(new URL(import.meta.url), { workerData: { port: port2, done }, transferList: [port2] }).unref();
  const known = new Map();
  return (target) => {
    if (!known.has(String(target))) {
      port1.postMessage(target);
      Atomics.wait(done, 0, known.size);
      known.set(String(target), receiveMessageOnPort(port1).message);
    }
    const traces = known.get(String(target));
    if (traces instanceof Error) throw traces;
    return traces;
  };
}

if (isMainThread) {
  const tracesFor = waitingListener();
  const truth = [0.1, 0.25, 0.12];
  const heard = tracesFor(truth);
  const model = (target) => {
    const traces = tracesFor(target);
    return (sample) => traces[sample];
  };
  const { parameterValues, parameterError, iterations } = levenbergMarquardt(
    { x: heard.map((_, sample) => sample), y: heard },
    model,
    {
      initialValues: truth.map((value) => 1.01 * value),
      minValues: [0.01, -0.5, -0.2],
      maxValues: [0.2, 0.5, 0.2],
      // The step is long beside the jumps in the traces, which come as nodes enter and leave the body.
      gradientDifference: 2e-4,
      damping: 1e-7,
      errorTolerance: 1e-18,
      maxIterations: 10,
    },
  );
  const [radius, x, y] = parameterValues.map((value) => value.toFixed(10));
  console.log(`Found radius ${radius} at (${x}, ${y})`);
  console.log(`The misfit is ${parameterError.toExponential(1)} after ${iterations} iterations.`);
} else {
  const { port, done } = workerData;
  port.on("message", async (target) => {
    port.postMessage(await listen(target).catch((error) => error));
    Atomics.add(done, 0, 1);
    Atomics.notify(done, 0);
  });
}
