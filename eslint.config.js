import js from "@eslint/js";
import globals from "globals";
import { EXEMPT } from "./.ci/exempt.js";

export default [
  { ignores: [".venv*/", "dist/", ...EXEMPT] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["assets/**", "tests/**", "benchmarks/**", "docs/**"], languageOptions: { globals: globals.browser } },
  { files: [".ci/**"], languageOptions: { globals: globals.node } },
];
