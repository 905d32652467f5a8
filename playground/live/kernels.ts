// A thread of the kernels.
import { serveKernels } from "../../src/runtime/threads/board.js";

self.onmessage = ({ data }) => serveKernels(data);
