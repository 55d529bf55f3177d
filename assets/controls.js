// Ties the controls to the URL, which is the only place where a scenario is kept.
(() => {
  window.dash_clientside ??= {};
  const dash = window.dash_clientside;
  const toNumber = (text) => (String(text).trim() === "" ? NaN : Number(String(text).replace(/,(?=\d{3})/g, "")));
  const isPeak = (text) => toNumber(text) > 0 && Number.isFinite(toNumber(text));
  const shown = new Intl.NumberFormat("en-US", { maximumFractionDigits: 10 }).format;

  const valueIn = (params, name, config) => params.get(name) ?? config.defaults[name];

  // A typed value between two stops puts the handle between them.
  function positionOf(stops, value) {
    const above = stops.findIndex((stop) => stop >= value);
    if (above <= 0) return value > stops[0] ? stops.length - 1 : 0;
    return above - (stops[above] - value) / (stops[above] - stops[above - 1]);
  }

  // An unknown preset is left for the server to explain.
  function configOf(search, presets) {
    const name = new URLSearchParams(search || "").get("preset")?.trim().toLowerCase();
    return Object.hasOwn(presets, name) ? presets[name] : presets.paper;
  }

  // Returns the query for a preset with all its defaults, on the same weather data.
  function freshSearch(preset, data, presets) {
    const params = new URLSearchParams({ data });
    if (preset !== "paper" && Object.hasOwn(presets, preset)) params.set("preset", preset);
    return `?${params}`;
  }

  function completed(search, config) {
    const given = new URLSearchParams(search || "");
    const params = new URLSearchParams();
    for (const name of [...config.always, "data"]) params.set(name, config.defaults[name]);
    for (const [name, value] of given) params.set(name, value);
    if (given.has("preset")) params.set("preset", given.get("preset").trim().toLowerCase());
    if (!given.has("price_cap")) keepCapUnderVoll(params, config);
    return params;
  }

  function keepCapUnderVoll(params, config) {
    const voll = toNumber(params.get("voll"));
    if (voll >= config.stops.voll[0] && toNumber(params.get("price_cap")) > voll) params.set("price_cap", voll);
  }

  // Returns the slider's values that the library holds: none once a setting other than the sliders is edited.
  function precomputed(params, name, config) {
    const edited = config.settings.some((other) => !config.always.includes(other) && params.has(other));
    if (edited) return [];
    return config.library[params.get("data")]?.[name] ?? [];
  }

  // A dragged handle snaps to a precomputed value next to it. The arrow keys reach every stop.
  let dragged = false;
  addEventListener("pointerdown", () => (dragged = true), true);
  addEventListener("keydown", () => (dragged = false), true);

  function stopAt(params, name, position, config) {
    const stops = config.stops[name];
    const place = Math.round(position);
    const near = dragged ? [place, place - 1, place + 1].map((k) => stops[k]) : [];
    return near.find((value) => precomputed(params, name, config).includes(value)) ?? stops[place];
  }

  function marksOf(params, name, config) {
    const stops = config.stops[name];
    const blue = config.blue[name] ?? [];
    const stored = precomputed(params, name, config);
    const ends = name === "price_cap" ? [stops[0]] : [stops[0], stops.at(-1)]; // the cap ends at VOLL, wherever that is
    const marks = {};
    const values = [...ends, ...(config.landmarks[name] ?? []), ...blue, ...stored];
    const isMarked = (place) => values.includes(stops[place]);
    for (const value of values) {
      const place = stops.indexOf(value);
      const label = value < 1000 || config.landmarks[name] ? String(value) : `${Number((value / 1000).toFixed(1))}k`;
      const style = {};
      if (blue.includes(value)) Object.assign(style, { fontWeight: 700, color: "var(--accent)" });
      if (stored.includes(value)) Object.assign(style, { textDecoration: "underline", textUnderlineOffset: "2px" });
      // Labels two stops apart would touch.
      if (isMarked(place + 2)) style.marginLeft = "-2px";
      else if (isMarked(place - 2)) style.marginLeft = "3px";
      const isBesideBlue = blue.some((other) => other !== value && Math.abs(stops.indexOf(other) - place) <= 2);
      if (isBesideBlue) style.color = "var(--crowded-mark, var(--soft))";
      marks[place] = { label, style };
    }
    return marks;
  }

  const drawnMarks = {};
  function marksIfChanged(params, name, config) {
    const marks = marksOf(params, name, config);
    const old = drawnMarks[name];
    drawnMarks[name] = JSON.stringify(marks);
    return drawnMarks[name] === old ? dash.no_update : marks;
  }

  // Scales flexible demand with peak demand. A value above the old peak was typed for the new one, and is kept.
  function flexibleAtPeak(flexible, oldPeak, newPeak) {
    const share = toNumber(flexible) / toNumber(oldPeak);
    if (!(share <= 1 && isPeak(newPeak))) return flexible;
    return String(Number((share * toNumber(newPeak)).toPrecision(12)));
  }

  let soundPeak; // the last valid peak demand, so that a typing error does not lose flexible demand's share
  function followPeak(params, newPeak, config) {
    const current = (name) => params.get(name) ?? config.defaults[name];
    if (isPeak(current("peak_mw"))) soundPeak = current("peak_mw");
    applyChange(params, { field: "flexible_mw" }, flexibleAtPeak(current("flexible_mw"), soundPeak, newPeak), config);
  }

  function applyChange(params, id, value, config) {
    const name = id.slider || id.field || id.choice;
    const text = String(id.slider ? stopAt(params, name, value, config) : (value ?? "")).trim();
    if (name === "peak_mw") followPeak(params, text || config.defaults.peak_mw, config);
    if (text !== "" && text !== config.defaults[name]) params.set(name, text);
    else if (config.always.includes(name) || name === "data") params.set(name, config.defaults[name]);
    else params.delete(name);
    // A typed cap above VOLL is left for the server to explain.
    if (name === "voll" || id.slider === "price_cap") keepCapUnderVoll(params, config);
  }

  // Controls also report what nobody entered: a dropdown clears itself, and a text box repeats itself on losing focus.
  function isEdit({ triggered_id: id, triggered }, params, config) {
    if (triggered.length !== 1) return false;
    if (id?.choice) return Boolean(triggered[0].value);
    if (id?.field) return (triggered[0].value ?? "") !== valueIn(params, id.field, config);
    return Boolean(id?.slider);
  }

  // Returns a dropdown's value and options. It can show only what it lists, so a link's other value joins the list.
  const usualOptions = {};
  function dropdownFor(name, text, options) {
    usualOptions[name] ??= options;
    const usual = usualOptions[name];
    const value = name === "data" ? text : text.trim().toLowerCase(); // as the server reads it
    const isListed = !value || usual.some((option) => option.value === value);
    return { value, options: isListed ? usual : [...usual, { value, label: text }] };
  }

  // Screen readers would otherwise hear a nameless handle and the number of its stop.
  let shownValue = () => "";
  function describeHandles() {
    for (const handle of document.querySelectorAll(".slider [role=slider]")) {
      const control = handle.closest(".slider");
      const value = shownValue(control.id.replace("control-", ""));
      handle.setAttribute("aria-label", control.querySelector(".name").textContent);
      handle.setAttribute("aria-valuetext", `${value} ${control.querySelector(".unit").textContent}`);
    }
  }

  // Dash gives a dropdown's tab stop to an input that screen readers cannot see, and no name to its button.
  function mendDropdowns() {
    for (const standIn of document.querySelectorAll(".dash-dropdown-focus-target[tabindex='0']")) {
      const button = standIn.nextElementSibling;
      const name = standIn.closest("label").querySelector(".name");
      standIn.tabIndex = -1;
      button.tabIndex = 0;
      name.id = `name-of-${standIn.closest(".field").id}`;
      button.setAttribute("aria-labelledby", `${name.id} ${button.id}-value`);
    }
  }

  function mendControls() {
    describeHandles();
    mendDropdowns();
  }

  // Controls appear one by one as Dash loads them, and may be redrawn, so they are mended on every change.
  function watchControls() {
    const holders = document.querySelectorAll(".controls, .toolbar");
    if (!holders.length) return setTimeout(watchControls, 100);
    const observer = new MutationObserver(mendControls);
    for (const holder of holders) observer.observe(holder, { childList: true, subtree: true });
    mendControls();
  }
  watchControls();

  // Each slider's tooltip calls the function that has the slider's name.
  let tooltip = () => "";
  window.dccFunctions = new Proxy({}, { get: (_, name) => (position) => tooltip(name, position) });

  dash.ldes = {
    flexibleAtPeak,
    syncControls(search, positions, texts, picks, _resets, options, presets) {
      const context = dash.callback_context;
      const id = context.triggered_id;
      let config = configOf(search, presets);
      let params = completed(search, config);
      const moved = id === "reset" || isEdit(context, params, config);
      if (id === "reset" || (moved && id.choice === "preset")) {
        const preset = id === "reset" ? params.get("preset") : context.triggered[0].value;
        const fresh = freshSearch(preset, params.get("data"), presets);
        config = configOf(fresh, presets);
        params = completed(fresh, config);
      } else if (moved) applyChange(params, id, context.triggered[0].value, config);
      else history.replaceState(history.state, "", `?${params}${location.hash}`);
      if (moved && `?${params}` !== location.search) dash.screen.show(dash.address.path(), `?${params}`);
      shownValue = (name) => valueIn(params, name, config);
      const positionFor = (name) => positionOf(config.stops[name], toNumber(shownValue(name)));
      tooltip = (name, at) => {
        const value = at === positionFor(name) ? toNumber(shownValue(name)) : config.stops[name][at];
        return Number.isFinite(value) ? shown(value) : shownValue(name);
      };
      describeHandles();
      document.body.dataset.basis = shownValue("basis").trim().toLowerCase();
      const [, sliders, fields, choices] = context.outputs_list;
      const dropdowns = choices.map(({ id }, k) => dropdownFor(id.choice, shownValue(id.choice), options[k]));
      const ifChanged = (value, old) => (JSON.stringify(value) === JSON.stringify(old) ? dash.no_update : value);
      return [
        moved ? ifChanged(`?${params}`, search) : dash.no_update,
        sliders.map(({ id }, k) => ifChanged(positionFor(id.slider), positions[k])),
        fields.map(({ id }, k) => ifChanged(shownValue(id.field), texts[k])),
        dropdowns.map((dropdown, k) => ifChanged(dropdown.value, picks[k])),
        dropdowns.map((dropdown, k) => ifChanged(dropdown.options, options[k])),
        sliders.map(({ id }) => marksIfChanged(params, id.slider, config)),
      ];
    },
  };
})();
