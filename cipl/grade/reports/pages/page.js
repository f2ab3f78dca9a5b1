// Sort the tables, and mark the cell whose panel is open. All else works without a script.

const names = new Intl.Collator(undefined, { numeric: true });

/**
 * @param {HTMLTableElement} table
 * @param {HTMLTableCellElement} heading
 */
function sortBy(table, heading) {
  const direction = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of table.rows[0].cells) other.ariaSort = null;
  heading.ariaSort = direction > 0 ? "ascending" : "descending";

  // The reason why a compiler earns nothing spans all the topics.
  /** @param {HTMLTableRowElement} row */
  const cellOf = (row) => row.cells[Math.min(heading.cellIndex, row.cells.length - 1)];
  const body = table.tBodies[0];
  const rows = [...body.rows].sort((first, second) => {
    const [one, other] = [cellOf(first), cellOf(second)];
    const order = one.dataset.value
      ? Number(one.dataset.value) - Number(other.dataset.value)
      : names.compare(one.textContent ?? "", other.textContent ?? "");
    return direction * order;
  });
  body.append(...rows);
}

function markOpenCell() {
  document.querySelector(".chosen")?.classList.remove("chosen");
  const link = document.querySelector(`main a[href="${CSS.escape(location.hash)}"]`);
  link?.classList.add("chosen");
  // The panel has taken some of the table's room.
  link?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

for (const table of document.querySelectorAll("table")) {
  for (const heading of table.rows[0].cells) {
    heading.addEventListener("click", () => sortBy(table, heading));
  }
}
addEventListener("hashchange", markOpenCell);
addEventListener("keydown", (event) => {
  if (event.key === "Escape") location.hash = "closed";
});
markOpenCell();
