// Ties the controls to the URL, which is the only place where a scenario is kept.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const toNumber = (text) => (String(text).trim() === "" ? NaN : Number(String(text).replace(/,(?=\d{3})/g, "")));
  const shown = new Intl.NumberFormat("en-US", { maximumFractionDigits: 10 }).format;

  // A typed value between two stops puts the handle between them.
  function positionOf(stops, value) {
    const above = stops.findIndex((stop) => stop >= value);
    if (above <= 0) return value > stops[0] ? stops.length - 1 : 0;
    return above - (stops[above] - value) / (stops[above] - stops[above - 1]);
  }

  function completed(search, config) {
    const given = new URLSearchParams(search || "");
    const params = new URLSearchParams();
    for (const name of [...Object.keys(config.stops), "data"]) params.set(name, config.defaults[name]);
    given.forEach((value, name) => params.set(name, value));
    if (!given.has("price_cap")) keepCapUnderVoll(params, config);
    return params;
  }

  function keepCapUnderVoll(params, config) {
    const voll = toNumber(params.get("voll"));
    if (voll >= config.stops.voll[0] && toNumber(params.get("price_cap")) > voll) params.set("price_cap", voll);
  }

  function applyChange(params, id, value, config) {
    const name = id.slider || id.field;
    const text = String(id.slider ? config.stops[name][Math.round(value)] : (value ?? "")).trim();
    if (text !== "" && text !== config.defaults[name]) params.set(name, text);
    else if (name in config.stops || name === "data") params.set(name, config.defaults[name]);
    else params.delete(name);
    // A typed cap above VOLL is left for the server to explain.
    if (name === "voll" || id.slider === "price_cap") keepCapUnderVoll(params, config);
  }

  // Screen readers would otherwise hear a nameless handle and the number of its stop.
  function describeHandles(params, config) {
    for (const name of Object.keys(config.stops)) {
      const control = document.getElementById(`control-${name}`);
      const handle = control?.querySelector("[role=slider]");
      if (!handle) return setTimeout(() => describeHandles(completed(location.search, config), config), 100);
      handle.setAttribute("aria-label", control.querySelector(".name").textContent);
      handle.setAttribute("aria-valuetext", `${params.get(name)} ${control.querySelector(".unit").textContent}`);
    }
  }

  // Each slider's tooltip calls the function that has the slider's name.
  let tooltip = () => "";
  window.dccFunctions = new Proxy({}, { get: (_, name) => (position) => tooltip(name, position) });

  dash.ldes = {
    syncControls(search, positions, texts, _resets, config) {
      const context = dash.callback_context;
      const id = context.triggered_id;
      const moved = id === "reset" || (typeof id === "object" && id !== null && context.triggered.length === 1);
      let params = completed(search, config);
      if (id === "reset") params = completed(new URLSearchParams({ data: params.get("data") }), config);
      else if (moved) applyChange(params, id, context.triggered[0].value, config);
      else history.replaceState(history.state, "", `?${params}${location.hash}`);
      tooltip = (name, at) => (Number.isInteger(at) ? shown(config.stops[name][at]) : params.get(name));
      describeHandles(params, config);
      const [, sliders, fields] = context.outputs_list;
      const ifChanged = (value, old) => (value === old ? dash.no_update : value);
      return [
        moved ? ifChanged(`?${params}`, search) : dash.no_update,
        sliders.map(({ id }, k) => ifChanged(positionOf(config.stops[id.slider], toNumber(params.get(id.slider))), positions[k])),
        fields.map(({ id }, k) => ifChanged(params.get(id.field) ?? config.defaults[id.field], texts[k])),
      ];
    },
  };
})();
