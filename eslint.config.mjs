import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** A folder of `src` imports only from those before it. */
const layers = [
  "runtime",
  "algebra",
  "geometry",
  "grid",
  "operators",
  "solvers",
  "formats",
  "case",
  "viewer",
  "workers",
  "browser",
  "node",
];

const layerRules = layers.slice(0, -1).map((layer, position) => ({
  files: [`src/${layer}/**`],
  ignores: ["src/browser/index.ts"],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${[...layers.slice(position + 1), "index\\.js"].join("|")})(/|$)`,
            message: `src/${layer} may import only from the folders before it: ${layers.join(", ")}.`,
          },
          { regex: "^node:", message: "Only src/node may use Node's own modules." },
        ],
      },
    ],
    "no-restricted-globals": ["error", "process", "Buffer"],
  },
}));

export default [
  { ignores: ["build", "out"] },
  js.configs.recommended,
  ...typescript.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { "no-eval": "error", "no-new-func": "error" } },
  {
    files: ["src/**", "assembly/**", "playground/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  ...layerRules,
];
