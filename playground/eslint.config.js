// For the playground, and for the pages that cipl writes. The paths start at the root of the repository.

import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["**/dist/"] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["**/*.ts"] })),
  {
    files: ["cipl/**", "playground/{src,tests}/**", "**/measure.js"],
    languageOptions: { globals: globals.browser },
  },
  { files: ["playground/{scripts,tests}/**"], languageOptions: { globals: globals.node } },
  {
    rules: {
      eqeqeq: "error",
      // Text from a program or a link must stay text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
];
