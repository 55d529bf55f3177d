// Sorts and filters the stored scenarios, and picks pins to compare.
(() => {
  const valueOf = (cell) => {
    const number = Number(cell.textContent.replaceAll(",", "").replace("−", "-"));
    return cell.tagName === "TH" ? cell.textContent : Number.isNaN(number) ? -Infinity : number;
  };

  function sort(heading) {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    const body = heading.closest("table").tBodies[0];
    const keyed = [...body.rows].map((row) => [valueOf(row.cells[heading.cellIndex]), row]);
    body.append(...keyed.sort(([a], [b]) => sign * ((a > b) - (a < b))).map(([, row]) => row));
    for (const each of heading.parentNode.cells) each.ariaSort = each !== heading ? null : sign > 0 ? "ascending" : "descending";
  }

  // A word with "=" must be one of the link's own fields; any other may be part of any cell.
  function filter(input) {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    const rows = [...document.querySelectorAll(".listing tbody tr")];
    for (const row of rows) {
      const [fields, text] = [row.dataset.words.toLowerCase().split("&"), row.textContent.toLowerCase()];
      row.hidden = !words.every((word) => (word.includes("=") ? fields.includes(word) : text.includes(word)));
    }
    document.querySelector("[data-count]").textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} scenarios`;
  }

  document.addEventListener("input", ({ target }) => target.matches("[data-filters]") && filter(target));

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
