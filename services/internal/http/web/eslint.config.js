import js from "@eslint/js";
import globals from "globals";

const message = "Users' text must stay text: build nodes with shared/dom.js.";

export default [
  { ignores: ["static/leaflet/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message })),
      ],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
