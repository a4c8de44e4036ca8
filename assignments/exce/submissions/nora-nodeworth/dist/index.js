// Author: Nora Nodeworth
// Runs an exce program and prints its variables.
// @ts-check
"use strict";

const fs = require("fs");
const { compile } = require("./compile");
const { ExceError, tokenize } = require("./tokens");

try {
  const program = compile(tokenize(fs.readFileSync(process.argv[2], "utf8")));
  /** @type {import("./compile").Memory} */
  const memory = new Map();
  program(memory);
  console.log(Object.fromEntries(memory));
} catch (error) {
  if (!(error instanceof ExceError)) throw error;
  console.log(`Error: ${error.message}`);
}
