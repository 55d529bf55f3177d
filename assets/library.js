// Sorts and filters the stored scenarios, and picks pins to compare.
(() => {
  function sortKey(cell) {
    if (cell.tagName === "TH") return cell.textContent;
    const number = Number(cell.dataset.value ?? cell.textContent.replaceAll(",", "").replace("−", "-"));
    return Number.isNaN(number) ? -Infinity : number;
  }

  function compare(a, b) {
    if (a < b) return -1;
    return a > b ? 1 : 0;
  }

  function sort(heading) {
    const ascending = heading.ariaSort !== "ascending";
    const body = heading.closest("table").tBodies[0];
    const keyed = [...body.rows].map((row) => ({ row, key: sortKey(row.cells[heading.cellIndex]) }));
    keyed.sort((a, b) => (ascending ? compare(a.key, b.key) : compare(b.key, a.key)));
    body.append(...keyed.map(({ row }) => row));
    for (const each of heading.parentNode.cells) each.ariaSort = null;
    heading.ariaSort = ascending ? "ascending" : "descending";
  }

  // A word with "=" must be one of the link's own fields; any other may be part of any cell.
  function filter(input) {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    const rows = [...document.querySelectorAll(".listing tbody tr")];
    for (const row of rows) {
      const fields = row.dataset.words.toLowerCase().split("&");
      const text = row.textContent.toLowerCase();
      row.hidden = !words.every((word) => (word.includes("=") ? fields.includes(word) : text.includes(word)));
    }
    const visible = rows.filter((row) => !row.hidden);
    document.querySelector("[data-count]").textContent = `${visible.length} of ${rows.length} scenarios`;
  }

  document.addEventListener("input", ({ target }) => {
    if (target.matches("[data-filters]")) filter(target);
  });

  document.addEventListener("click", ({ target }) => {
    if (target.closest("[data-sorts]")) sort(target.closest("th"));
    else if (target.matches(".listing td")) target.parentNode.querySelector("a").click();
  });

  document.addEventListener("change", ({ target }) => {
    if (!target.dataset.compares) return;
    const chosen = [...document.querySelectorAll("[data-compares]:checked")].map((box) => box.dataset.compares);
    window.dash_clientside.navigation.set({ compare: chosen.join(",") || "none" });
  });
})();
