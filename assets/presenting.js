// Light and dark, presenter mode with its arrow keys, and the glossary's hover text.
(() => {
  const root = document.documentElement;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");

  function apply() {
    root.dataset.theme = localStorage.getItem("ldes-theme") ?? (prefersDark.matches ? "dark" : "light");
    root.classList.toggle("presenting", sessionStorage.getItem("ldes-presenting") === "on");
    document.getElementById("present")?.setAttribute("aria-pressed", root.classList.contains("presenting"));
    window.dash_clientside?.screen?.restyle();
  }

  function present(on) {
    sessionStorage.setItem("ldes-presenting", on ? "on" : "off");
    apply();
  }

  function turnPage(forward) {
    if (window.dash_clientside.address.path() === "/tour") {
      document.querySelector(`.tour [rel=${forward ? "next" : "prev"}]`)?.click();
    } else if (root.classList.contains("presenting")) {
      const tabs = [...document.querySelectorAll(".tabs > a:not([hidden])")];
      const here = tabs.findIndex((tab) => tab.ariaCurrent);
      tabs[forward ? here + 1 : here - 1]?.click();
    }
  }

  function explain({ target }) {
    document.getElementById("meaning")?.remove();
    const term = target.closest?.("dfn");
    if (!term) return;
    const tip = Object.assign(document.createElement("div"), { id: "meaning", role: "tooltip" });
    tip.textContent = term.dataset.meaning;
    document.body.append(tip);
    term.setAttribute("aria-describedby", tip.id);
    const { left, bottom } = term.getBoundingClientRect();
    tip.style.left = `${Math.min(left, innerWidth - tip.offsetWidth - 24)}px`;
    tip.style.top = `${bottom + scrollY + 6}px`;
  }

  document.addEventListener("mouseover", explain);
  document.addEventListener("focusin", explain);

  document.addEventListener("click", ({ target }) => {
    if (target.id === "present") present(!root.classList.contains("presenting"));
    if (target.id !== "theme") return;
    localStorage.setItem("ldes-theme", root.dataset.theme === "dark" ? "light" : "dark");
    apply();
  });

  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const tip = document.getElementById("meaning");
    if (event.key === "Escape" && tip) return tip.remove();
    if (event.target.closest("input, select, [role=slider], [role=dialog], .dash-dropdown, .table")) return;
    if (event.key === "Escape" && root.classList.contains("presenting")) present(false);
    if (event.key === "ArrowRight" || event.key === "ArrowLeft") turnPage(event.key === "ArrowRight");
  });

  prefersDark.addEventListener("change", apply);
  apply();
})();
