// Starts the service on this machine alone: node examples/service/main.mjs [PORT]
import { createService } from "./service.mjs";

const server = createService().listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () => {
  console.log(`POST a case to http://127.0.0.1:${server.address().port}/solve`);
});
