// Stands in for the server on a static site: it answers the dashboard's own screen.js from stored results.
// An address is #PAGE?QUERY, where the query is the dashboard's for that scenario.
(() => {
  const { scenarios, systems } = JSON.parse(document.getElementById("index").textContent);
  const sliders = [...document.querySelectorAll(".slider input")];
  const picker = document.getElementById("system");
  const MAX_LABELS = 7; // under one slider
  const written = (value) => value.toLocaleString("en", { maximumFractionDigits: 6 });
  const addressOf = (page, scenario) => `#${page}?${scenario.query}`;
  const having = (page) => scenarios.filter((each) => each.pages.includes(page));
  const fieldsOf = (query) => new URLSearchParams(query);
  const sorted = (query) => [...fieldsOf(query)].sort().join("&");
  const byQuery = new Map(scenarios.flatMap((s) => [s.query, `${s.query}&${s.options}`].map((q) => [sorted(q), s])));
  let here;
  let notice = "";
  window.loadedResults = {};

  // The weather matters most, then any other setting, and then the ratios of the sliders' values.
  function distance(scenario, wanted) {
    const own = fieldsOf(scenario.query);
    let sum = 0;
    for (const name of new Set([...own.keys(), ...wanted.keys()])) {
      if (name in scenario.sliders) {
        sum += Math.abs(Math.log((scenario.sliders[name] + 0.01) / (Number(wanted.get(name)) + 0.01))) || 0;
      } else if (own.get(name) !== wanted.get(name)) sum += name === "data" ? 10000 : 100;
    }
    return sum;
  }

  // A field that the query leaves out is taken from the scenario on which the site opens.
  function nearest(candidates, query) {
    const opening = { ...scenarios[0].sliders, data: fieldsOf(scenarios[0].query).get("data") };
    const wanted = fieldsOf({ ...opening, ...Object.fromEntries(fieldsOf(query)) });
    const distances = candidates.map((each) => distance(each, wanted));
    return candidates[distances.indexOf(Math.min(...distances))];
  }

  const reachable = () => having(here.page).filter((each) => each.system === here.scenario.system);
  const stopsOf = ({ id }) => [...new Set(reachable().map((each) => each.sliders[id]))].sort((a, b) => a - b);

  // Opens the nearest of the candidates, and says so if a slider has to move that the user did not touch.
  function moveTo(candidates, touched) {
    const scenario = nearest(candidates, here.scenario.query);
    const moved = sliders.some(({ id }) => id !== touched && scenario.sliders[id] !== here.scenario.sliders[id]);
    notice = moved ? "That combination is not stored, so other sliders moved to the nearest that is." : "";
    location.replace(addressOf(here.page, scenario));
  }

  function showControls() {
    const { page, scenario } = here;
    const offered = [...new Set(having(page).map((each) => each.system))];
    picker.replaceChildren(...offered.map((k) => new Option(systems[k], k, false, k === scenario.system)));
    picker.hidden = offered.length < 2;
    document.getElementById("system-name").textContent = systems[scenario.system];
    for (const slider of sliders) {
      const stops = stopsOf(slider);
      const value = scenario.sliders[slider.id];
      Object.assign(slider, { max: stops.length - 1, value: stops.indexOf(value), hidden: stops.length < 2 });
      slider.ariaValueText = slider.parentElement.querySelector("output").value = written(value);
      const labelled = stops.length > MAX_LABELS ? [stops[0], stops.at(-1)] : stops;
      const marks = labelled.map((stop) => `<span>${written(stop)}</span>`).join("");
      slider.nextElementSibling.innerHTML = slider.hidden ? "Only this value is stored." : marks;
    }
    document.body.dataset.path = page.startsWith("/tour") ? "/tour" : page;
    for (const tab of document.querySelectorAll(".tabs > a")) {
      const isTour = tab.dataset.page === "/tour/0"; // it has scenarios of its own, so leaving this one needs no warning
      tab.href = addressOf(tab.dataset.page, isTour ? nearest(having("/tour/0"), scenario.query) : scenario);
      tab.ariaCurrent = tab.dataset.page.replace("/0", "") === document.body.dataset.path ? "page" : null;
    }
  }

  function load(file) {
    return new Promise((resolve) => {
      if (loadedResults[file]) return resolve();
      document.head.append(
        Object.assign(document.createElement("script"), { src: file, onload: resolve, onerror: resolve }),
      );
    });
  }

  // Loads what one move of one slider leads to, so that the move does not wait for a file.
  function loadNeighbours() {
    const differences = (each) => sliders.filter(({ id }) => each.sliders[id] !== here.scenario.sliders[id]);
    for (const each of reachable()) {
      if (differences(each).length === 1) load(each.file);
    }
  }

  async function screen() {
    const [path, query = ""] = location.hash.slice(1).split("?");
    const page = having(path).length ? path : "/";
    const exact = byQuery.get(sorted(query));
    const scenario = exact?.pages.includes(page) ? exact : nearest(having(page), query);
    const isAsAsked = [...fieldsOf(query)].every(([name, value]) => fieldsOf(scenario.query).get(name) === value);
    const isSame = page === (path || "/") && (exact ? exact === scenario : isAsAsked);
    const warning = isSame ? notice : "What that link asks for is not stored, so this is the nearest that is.";
    notice = "";
    if (here && here.page !== page) scrollTo(0, 0);
    here = { page, scenario };
    history.replaceState(null, "", addressOf(page, scenario));
    showControls();
    document.body.classList.toggle("loading", !loadedResults[scenario.file]);
    await load(scenario.file);
    document.body.classList.remove("loading");
    setTimeout(loadNeighbours, 200);
    const stored = loadedResults[scenario.file]?.[page];
    if (!stored) {
      const message = `${scenario.file} cannot be read. Check that the whole folder is here, and reload the page.`;
      return { bar: { state: "failed", message, detail: "", share: null }, content: { html: "", figures: {} } };
    }
    const detail = `${warning} ${stored.detail}`.trim();
    return {
      bar: { state: warning ? "partial" : "done", message: stored.message, detail, share: null },
      content: stored.content,
    };
  }

  // Cards come as the dashboard draws them. This takes out what needs a server, and points the other links here.
  function prefixLinks(cards) {
    const needServer = "form:not(.note), button, .pickers, .more-files, .files, .card-head a";
    for (const control of cards.querySelectorAll(needServer)) control.remove();
    for (const link of cards.querySelectorAll("a:not([href^='#'])")) {
      const [path, query] = link.getAttribute("href").split("?");
      const page = path || here.page;
      let scenario = query ? byQuery.get(sorted(query)) : here.scenario;
      if (page === "/" && !query) scenario = nearest(having(page), here.scenario.query);
      if (scenario?.pages.includes(page)) link.href = addressOf(page, scenario);
      else if (link.closest(".offers, .signpost")) (link.closest(".signpost") ?? link).remove();
      else link.replaceWith(...link.childNodes);
    }
  }

  for (const slider of sliders) {
    slider.addEventListener("input", () => {
      const value = stopsOf(slider)[slider.value];
      moveTo(
        reachable().filter((each) => each.sliders[slider.id] === value),
        slider.id,
      );
    });
  }
  picker.addEventListener("change", () =>
    moveTo(having(here.page).filter((each) => each.system === Number(picker.value))),
  );

  // A link within the page must leave the address alone, since that holds the scenario.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']:not([href^='#/'])");
    if (!link) return;
    event.preventDefault();
    document.getElementById(link.hash.slice(1)).scrollIntoView();
  });

  const path = () => document.body.dataset.path;
  window.dash_clientside = { address: { path, prefixLinks, fetch: async () => ({ json: screen }) } };
})();
