// Author: Felix Faultley
// A flawed exce interpreter that runs as it reads. Its three bugs are marked.
// @ts-check
"use strict";

const text = require("fs").readFileSync(process.argv[2], "utf8");
const words = text.replace(/[(){};]/g, " $& ").trim().split(/\s+/);
/** @type {Record<string, [string, number?]>} */
const table = {};
let next = 0;

/** @param {string} message @returns {never} */
function fail(message) {
  throw new Error(`${message}, near word ${next}`);
}

/** @param {...string} wanted @returns {void} */
function expect(...wanted) {
  for (const word of wanted) if (words[next++] !== word) fail(`missing ${word}`);
}

/** @returns {number} */
function operand() {
  const word = words[next++];
  if (/^[+-]?[0-9]+$/.test(word)) return parseInt(word, 10);
  if (word !== "(") return table[word]?.[1] ?? fail(`${word} has no value`);
  const value = remainder();
  expect(")");
  return value;
}

/** @returns {number} */
function divisor() {
  return operand() || fail("division by zero");
}

/** @returns {number} */
function product() {
  let value = operand();
  while (words[next] === "*" || words[next] === "/") {
    value = words[next++] === "*" ? value * operand() : value / divisor();
  }
  return value;
}

/** Bug: this is school precedence, but in exce + and - bind tightest.
 * @returns {number} */
function sum() {
  let value = product();
  while (words[next] === "+" || words[next] === "-") {
    value += words[next++] === "+" ? product() : -product();
  }
  return value;
}

/** @returns {number} */
function remainder() {
  let value = sum();
  while (words[next] === "%") {
    next++;
    value %= sum() || fail("division by zero");
  }
  return value;
}

/** @returns {boolean} */
function holds() {
  expect("(");
  const left = remainder();
  const relation = words[next++];
  const sign = Math.sign(left - remainder());
  expect(")", "{");
  switch (relation) {
    case "<": return sign < 0;
    case "<=": return sign <= 0;
    case ">":
    case ">=": return sign > 0; // Bug: >= is done as >.
    case "==": return sign === 0;
    case "!=": return sign !== 0;
    default: return fail("missing comparison");
  }
}

/** Bug: a block that does not run is never checked.
 * @returns {void} */
function skipBlock() {
  for (let open = 1; open > 0; next++) {
    if (next >= words.length) fail("missing }");
    open += Number(words[next] === "{") - Number(words[next] === "}");
  }
}

/** @param {string} closer @returns {void} */
function runUntil(closer) {
  while (words[next] !== closer) {
    const start = next;
    const word = words[next++];
    if (word === "cond" || word === "repeat") {
      if (!holds()) {
        skipBlock();
        continue;
      }
      runUntil("}");
      if (word === "repeat") next = start;
    } else if (["SHORT", "TALL", "GRANDE", "VENTI"].includes(word)) {
      const name = words[next++];
      if (!/^[A-Za-z_]{6,8}$/.test(name) || table[name]) fail(`cannot declare ${name}`);
      table[name] = [word];
      expect(";");
    } else {
      if (!table[word]) fail(`unknown ${word}`);
      expect("=");
      table[word][1] = remainder();
      expect(";");
    }
  }
  next++;
}

expect("begin");
runUntil("end");
console.log(table);
