"use strict";

// The page is complete without this script, which adds sorting and searching.

const firstRows = 100;
const tables = [...document.querySelectorAll("table.sortable")];
const search = document.getElementById("search");
const found = document.getElementById("found");
const showAll = document.getElementById("all");
const collator = new Intl.Collator(undefined, { numeric: true });
const heat = { "✓": 1, "✗": 0 };
let limit = firstRows;

/** @type {(text: string) => string} Ignores letter case and accents. */
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Every table starts with the students in the same order.
const students = [...document.querySelectorAll("tr[data-search]")].map((row, i) => ({
  words: fold(row.dataset.search),
  rows: tables.map((table) => table.tBodies[0].rows[i]),
}));

function filter() {
  const terms = fold(search.value).split(/\s+/);
  let matches = 0;
  for (const { words, rows } of students) {
    const match = terms.every((term) => words.includes(term));
    if (match) matches++;
    for (const row of rows) row.hidden = !match;
  }
  for (const table of tables) {
    let shown = 0;
    for (const row of table.tBodies[0].rows) row.classList.toggle("beyond", !row.hidden && ++shown > limit);
  }
  found.value = `${matches} of ${students.length}` + (matches > limit ? `, first ${limit} shown` : "");
  showAll.hidden = matches <= limit;
}

/** @type {(cell: HTMLTableCellElement) => number} NaN if the cell has no value. */
function numberIn(cell) {
  if (!cell.title) return heat[cell.textContent] ?? parseFloat(cell.textContent);
  const [score, most] = cell.title.split("/");
  return score / most;
}

/** @type {(table: HTMLTableElement, header: HTMLTableCellElement) => void} */
function sort(table, header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of table.tHead.rows[0].cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const isText = "text" in header.dataset;
  const keyed = [...table.tBodies[0].rows].map((row) => {
    const cell = row.cells[header.cellIndex];
    return { row, key: isText ? cell.textContent : numberIn(cell) };
  });
  // No score is not a low score: those rows stay last in both directions.
  keyed.sort(({ key: a }, { key: b }) =>
    isText ? sign * collator.compare(a, b) : isNaN(a) - isNaN(b) || sign * (a - b) || 0);
  table.tBodies[0].replaceChildren();
  for (const { row } of keyed) table.tBodies[0].append(row);
  filter();
}

for (const table of tables) {
  for (const header of table.tHead.rows[0].cells) {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    button.addEventListener("click", () => sort(table, header));
    header.append(button);
  }
}
search.addEventListener("input", filter);
showAll.addEventListener("click", () => {
  limit = Infinity;
  filter();
  search.focus();
});

// Paper cannot be unfolded, so the common failures are printed open.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll(".groups > .group:not([open]), .rare:not([open])")];
  for (const group of folded) group.open = true;
});
addEventListener("afterprint", () => {
  for (const group of folded) group.open = false;
});

search.closest("search").hidden = false;
filter();
