import js from "@eslint/js";
import globals from "globals";

const markupProperties = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
  property,
  message: "Users' text must stay text: build nodes with shared/dom.js.",
}));

const safetyRules = {
  eqeqeq: ["error", "always", { null: "ignore" }],
  "no-eval": "error",
  "no-implied-eval": "error",
  "no-new-func": "error",
  "no-restricted-properties": ["error", ...markupProperties],
  "no-var": "error",
  "prefer-const": "error",
};

// These keep the code to one thing on a line. Prettier holds the rest of the layout.
const plainCodeRules = {
  curly: "error",
  "max-len": ["error", { code: 120 }],
  "no-multi-assign": "error",
  "no-nested-ternary": "error",
  "no-sequences": ["error", { allowInParentheses: false }],
  "no-unused-expressions": "error",
  "one-var": ["error", "never"],
  "no-restricted-syntax": [
    "error",
    {
      selector: ":not(ExpressionStatement) > :matches(AssignmentExpression, UpdateExpression):not(.update)",
      message: "Make the assignment a statement of its own.",
    },
    {
      selector: "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']",
      message: "Declare each variable on a line of its own.",
    },
    {
      selector: "AssignmentExpression[left.type='ArrayPattern'][right.type='ArrayExpression']",
      message: "Assign each variable on a line of its own.",
    },
    {
      selector: "ConditionalExpression > ConditionalExpression.test",
      message: "Give the inner condition a name.",
    },
    {
      selector: "TemplateLiteral TemplateLiteral",
      message: "Give the inner text a name.",
    },
  ],
};

export default [
  { ignores: ["static/leaflet/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { ...safetyRules, ...plainCodeRules },
  },
];
