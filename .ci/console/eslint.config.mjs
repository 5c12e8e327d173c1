import js from "@eslint/js";
import globals from "globals";

const markup = "Users' text must stay text: use textContent.";

export default [
  { ignores: ["internal/console/web/leaflet/"] },
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2022, globals: { ...globals.browser, L: "readonly" } },
    rules: {
      "array-callback-return": "error",
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-var": "error",
      "prefer-const": "error",
      // One plain statement a line.
      "no-cond-assign": ["error", "always"],
      "no-multi-assign": "error",
      "no-return-assign": ["error", "always"],
      "no-sequences": ["error", { allowInParentheses: false }],
      "no-restricted-syntax": [
        "error",
        { selector: "CallExpression > AssignmentExpression", message: "Give the assignment a line of its own." },
        { selector: "AssignmentExpression > MemberExpression.left[property.name=/^(inner|outer)HTML$/]", message: markup },
        { selector: "MemberExpression[property.name='insertAdjacentHTML']", message: markup },
      ],
    },
  },
];
