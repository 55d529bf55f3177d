// Moves between pages without a reload, keeping the scenario in the URL.
(() => {
  window.dash_clientside ??= {};
  const dash = window.dash_clientside;

  dash.navigation = {
    go(target) {
      history.pushState({}, "", dash.address.of(target));
      dispatchEvent(new PopStateEvent("popstate"));
      scrollTo(0, 0);
    },

    // Returns the page's query with these fields changed. An empty value removes its field.
    queryWith(fields) {
      const params = new URLSearchParams(location.search);
      for (const [name, value] of Object.entries(fields)) {
        if (value) params.set(name, value);
        else params.delete(name);
      }
      return `?${params}`;
    },

    set(fields) {
      const search = dash.navigation.queryWith(fields);
      dash.set_props("url", { search });
      dash.screen.show(dash.address.path(), search);
    },

    mark() {
      const tabs = [...document.querySelectorAll(".tabs > a")];
      if (!tabs.length) {
        setTimeout(dash.navigation.mark, 20);
        return;
      }
      const moved = JSON.parse(tabs[0].parentElement.dataset.moved);
      const path = moved[dash.address.path()] ?? dash.address.path();
      const here = tabs.find((tab) => dash.address.path(tab) === path);
      const fallback = path.startsWith("/docs/") ? tabs.at(-1) : tabs[0];
      const section = (here ?? fallback).dataset.section;
      Object.assign(document.body.dataset, { path, section });
      for (const link of document.querySelectorAll(".sections > a, .tabs > a")) {
        const isTab = tabs.includes(link);
        link.hidden = isTab && link.dataset.section !== section;
        const isCurrent = isTab ? link === here : link.dataset.section === section;
        link.ariaCurrent = isCurrent ? "page" : null;
      }
    },
  };

  // A link carries the present scenario, unless it came with its own, even if it is opened in a new tab.
  function followLink(event) {
    const link = event.target.closest("nav a, .manual a, a.inside");
    if (!link || link.origin !== location.origin || link.getAttribute("href").startsWith("#")) return;
    const path = dash.address.path(link);
    if (path.startsWith("/download/")) return;
    link.dataset.ownQuery ??= link.matches(".inside") ? link.search : "";
    const search = link.dataset.ownQuery || location.search;
    if (event.type !== "click" || link.hash || event.ctrlKey || event.metaKey || event.shiftKey) {
      link.search = search;
      return;
    }
    event.preventDefault();
    link.closest("details")?.removeAttribute("open");
    dash.navigation.go(path + search);
  }

  for (const type of ["click", "auxclick", "contextmenu"]) document.addEventListener(type, followLink);

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-sets]");
    if (button) dash.navigation.set(JSON.parse(button.dataset.sets));
  });

  document.addEventListener("submit", (event) => {
    if (!event.target.matches("[data-sets-url]")) return;
    event.preventDefault();
    dash.navigation.set(Object.fromEntries(new FormData(event.target, event.submitter)));
  });
})();
