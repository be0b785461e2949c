import javascript from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  { ignores: ["**/bin/", "**/obj/", "eslint.config.js"] },
  javascript.configs.recommended,
  ...typescript.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    // The compiler checks names, and knows the browser's.
    rules: { "no-undef": "off", curly: "error", eqeqeq: "error", "max-len": ["error", 120] },
  },
];
