// Author: Nora Nodeworth
// @ts-check
"use strict";

/** @typedef {{kind: string, text: string, line: number}} Token */

class ExceError extends Error {
  /** @param {Token} token @param {string} problem */
  constructor(token, problem) {
    super(`line ${token.line}: '${token.text}' ${problem}`);
  }
}

/** The first pattern that fits gives the kind; without one, the text is the kind.
 * @type {[RegExp, string?][]} */
const KINDS = [
  [/^(SHORT|TALL|GRANDE|VENTI)$/, "type"],
  [/^(begin|end|cond|repeat|[-+*/%=(){};])$/],
  [/^([<>]=?|[=!]=)$/, "comparison"],
  [/^[-+]?\d+$/, "number"],
  [/^[a-zA-Z_]{6,8}$/, "name"],
];

/** @param {string} source @returns {Token[]} */
function tokenize(source) {
  const lines = source.split("\n");
  const tokens = lines.flatMap((line, i) =>
    (line.match(/[(){};]|[^\s(){};]+/g) || []).map((text) => {
      const rule = KINDS.find(([pattern]) => pattern.test(text));
      const token = { kind: rule?.[1] ?? text, text, line: i + 1 };
      if (!rule) throw new ExceError(token, "is not a token");
      return token;
    }),
  );
  return [...tokens, { kind: "nothing", text: "end of file", line: lines.length }];
}

module.exports = { ExceError, tokenize };
