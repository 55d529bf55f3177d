// Moves between pages without a reload, keeping the scenario in the URL.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});

  dash.navigation = {
    go(target) {
      history.pushState({}, "", target);
      dispatchEvent(new PopStateEvent("popstate"));
      scrollTo(0, 0);
    },

    set(fields) {
      const params = new URLSearchParams(location.search);
      for (const [name, value] of Object.entries(fields)) value ? params.set(name, value) : params.delete(name);
      dash.set_props("url", { search: `?${params}` });
      dash.screen.show(location.pathname, `?${params}`);
    },

    mark(path) {
      const tabs = [...document.querySelectorAll(".tabs > a")];
      if (!tabs.length) return void setTimeout(() => dash.navigation.mark(location.pathname), 20);
      const here = tabs.find((tab) => tab.pathname === path);
      const section = (here || (path.startsWith("/docs/") ? tabs.at(-1) : tabs[0])).dataset.section;
      Object.assign(document.body.dataset, { path, section });
      for (const link of document.querySelectorAll("nav > a")) {
        const isTab = tabs.includes(link);
        link.hidden = isTab && link.dataset.section !== section;
        link.ariaCurrent = (isTab ? link === here : link.dataset.section === section) ? "page" : null;
      }
    },
  };

  document.addEventListener("click", (event) => {
    const link = event.target.closest("nav a, .manual a, a.inside");
    if (!link || link.origin !== location.origin || link.hash || link.pathname.startsWith("/download/")) return;
    const target = link.pathname + (link.matches(".inside") && link.search ? link.search : location.search);
    if (event.ctrlKey || event.metaKey || event.shiftKey) return void (link.href = target);
    event.preventDefault();
    link.closest("details")?.removeAttribute("open");
    dash.navigation.go(target);
  });

  document.addEventListener("submit", (event) => {
    if (!event.target.matches("[data-sets-url]")) return;
    event.preventDefault();
    dash.navigation.set(Object.fromEntries(new FormData(event.target, event.submitter)));
  });
})();
