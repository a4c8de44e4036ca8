// Author: Nora Nodeworth
// Turns tokens into closures, so that all syntax is checked before anything runs.
// @ts-check
"use strict";

const { ExceError } = require("./tokens");

/** @typedef {import("./tokens").Token} Token */
/** @typedef {Map<string, [string, number | undefined]>} Memory */
/** @typedef {(memory: Memory) => number} Expression */
/** @typedef {(memory: Memory) => void} Statement */

/** Loosest first. */
const LEVELS = [["%"], ["*", "/"], ["+", "-"]];

/** @type {Record<string, (a: number, b: number) => number>} */
const OPERATIONS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => Math.trunc(a / b),
  "%": (a, b) => a % b,
  "<": (a, b) => Number(a < b),
  ">": (a, b) => Number(a > b),
  "<=": (a, b) => Number(a <= b),
  ">=": (a, b) => Number(a >= b),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
};

/** @param {Expression} left @param {Token} operator @param {Expression} right @returns {Expression} */
function binary(left, operator, right) {
  return (memory) => {
    const result = OPERATIONS[operator.text](left(memory), right(memory));
    if (!Number.isFinite(result)) throw new ExceError(operator, "has no result");
    return result + 0; // turns -0 into 0
  };
}

/** @param {Memory} memory @param {Token} name @returns {[string, number | undefined]} */
function cell(memory, name) {
  const found = memory.get(name.text);
  if (!found) throw new ExceError(name, "is not declared");
  return found;
}

/** @param {Token[]} tokens @returns {Statement} */
function compile(tokens) {
  let at = 0;

  /** @param {...string} kinds @returns {Token} */
  function take(...kinds) {
    const token = tokens[at++];
    if (!kinds.includes(token.kind)) throw new ExceError(token, `should be ${kinds.join(" or ")}`);
    return token;
  }

  /** @returns {Expression} */
  function factor() {
    const token = take("number", "name", "(");
    if (token.kind === "number") return () => Number(token.text) + 0;
    if (token.kind === "(") {
      const inner = expression();
      take(")");
      return inner;
    }
    return (memory) => {
      const [, value] = cell(memory, token);
      if (value === undefined) throw new ExceError(token, "has no value");
      return value;
    };
  }

  /** @param {number} level @returns {Expression} */
  function expression(level = 0) {
    if (level === LEVELS.length) return factor();
    let result = expression(level + 1);
    while (LEVELS[level].includes(tokens[at].kind)) {
      result = binary(result, tokens[at++], expression(level + 1));
    }
    return result;
  }

  /** @returns {Statement} */
  function statement() {
    const first = take("type", "name", "cond", "repeat");
    if (first.kind === "type") {
      const name = take("name");
      take(";");
      return (memory) => {
        if (memory.has(name.text)) throw new ExceError(name, "is declared twice");
        memory.set(name.text, [first.text, undefined]);
      };
    }
    if (first.kind === "name") {
      take("=");
      const value = expression();
      take(";");
      return (memory) => void (cell(memory, first)[1] = value(memory));
    }
    take("(");
    const test = binary(expression(), take("comparison"), expression());
    take(")");
    const body = block("{", "}");
    return (memory) => {
      while (test(memory)) {
        body(memory);
        if (first.kind === "cond") break;
      }
    };
  }

  /** @param {string} opener @param {string} closer @returns {Statement} */
  function block(opener, closer) {
    /** @type {Statement[]} */
    const statements = [];
    take(opener);
    while (tokens[at].kind !== closer) statements.push(statement());
    take(closer);
    return (memory) => statements.forEach((run) => run(memory));
  }

  const program = block("begin", "end");
  take("nothing");
  return program;
}

module.exports = { compile };
