import js from "@eslint/js";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["build", "dist", "eslint.config.mjs"] },
  js.configs.recommended,
  typescript.configs.recommendedTypeChecked,
  { languageOptions: { parserOptions: { projectService: true } } },
  // The test runner awaits each `test(...)` itself.
  { files: ["tests/*"], rules: { "@typescript-eslint/no-floating-promises": "off" } },
);
