// Draws what the server sends, and keeps asking while more is to come.
(() => {
  window.dash_clientside ??= {};
  const dash = window.dash_clientside;
  const RETRY_MS = 3000;
  const phones = matchMedia("(max-width: 500px)");
  const STALE = "What is shown may be for earlier settings.";
  const ACTIONS = { cancel: "Cancel", retry: "Solve" };
  const DARK = {
    "#1c2733": "#e7edf3",
    "#e3e8ee": "#2c3a49",
    "#66758a": "#93a2b5",
    "#24527a": "#3b78ad",
    "#0b3c5d": "#dcebf6",
    "#0072b2": "#3d9bd9",
  };
  // Plotly takes a second to start, so it waits until the page's words and tables are there.
  let loading;
  function plotly() {
    loading ??= new Promise((resolve) => {
      const script = Object.assign(document.createElement("script"), { src: document.getElementById("plotly").href });
      script.onload = () => resolve(window.Plotly);
      setTimeout(() => document.head.append(script), 30);
    });
    return loading;
  }

  const watcher = sessionStorage.getItem("ldes-watcher") ?? crypto.getRandomValues(new Uint32Array(3)).join("-");
  sessionStorage.setItem("ldes-watcher", watcher);
  let address, shown, nextAsk, waiting;
  let asking = false;
  let mayHaveJobs = false;

  const frame = new Promise((resolve) => {
    function look() {
      if (document.getElementById("content")) resolve();
      else setTimeout(look, 10);
    }
    look();
  });

  // Sends one request at a time, so that the server gets them in order. Of those that wait, only the latest is sent.
  async function act(action) {
    clearTimeout(nextAsk);
    if (asking) {
      waiting = action;
      return;
    }
    asking = true;
    const screen = await answerTo({ ...address, action, watcher, shown });
    await frame;
    asking = false;
    if (waiting !== undefined) {
      const next = waiting;
      waiting = undefined;
      return act(next);
    }
    shown = screen.shown;
    mayHaveJobs ||= screen.bar?.action === "cancel";
    drawBar(screen.bar);
    if (screen.content) drawInto(document.getElementById("content"), screen.content);
    if (screen.again_ms) nextAsk = setTimeout(() => act(""), screen.again_ms);
  }

  async function answerTo(question) {
    function failure(message, again_ms) {
      const bar = { state: "failed", message, detail: STALE, share: null };
      return { bar, shown, again_ms };
    }
    try {
      const response = await dash.address.fetch("/screen", { method: "POST", body: JSON.stringify(question) });
      const answer = await response.json();
      return answer.error ? failure(answer.error) : answer;
    } catch {
      return failure("The server does not answer. Is ldes-dash still running?", RETRY_MS);
    }
  }

  function show(path = dash.address.path(), query = location.search) {
    address = { path, query };
    act("");
  }

  // The bar is changed in place, so that its button keeps the focus and cannot vanish in mid-click.
  function drawBar(bar) {
    const holder = document.getElementById("status");
    if (!holder.firstChild) {
      holder.innerHTML = `<div><div><span class="message"></span><small></small></div>
        <progress max="1" aria-label="Progress"></progress><button></button></div>`;
    }
    holder.hidden = !bar;
    holder.firstChild.className = `status ${bar?.state ?? ""}`;
    if (!bar) return;
    const [message, detail, progress, button] = holder.querySelectorAll("span, small, progress, button");
    if (message.textContent !== bar.message) message.textContent = bar.message;
    if (detail.textContent !== bar.detail) detail.textContent = bar.detail;
    progress.hidden = bar.share === null;
    progress.value = bar.share ?? 0;
    button.hidden = !bar.action;
    button.textContent = ACTIONS[bar.action] ?? "";
    button.onclick = () => act(bar.action);
  }

  function isSameControl(a, b) {
    return a.name === b.name && a.dataset.compares === b.dataset.compares && a.textContent === b.textContent;
  }

  async function drawInto(content, { html, figures }) {
    const old = new Map([...content.querySelectorAll(".js-plotly-plot")].map((plot) => [plot.dataset.chart, plot]));
    const fresh = document.createElement("template");
    fresh.innerHTML = html;
    dash.address.prefixLinks(fresh.content);
    for (const place of fresh.content.querySelectorAll("[data-chart]")) {
      const kept = old.get(place.dataset.chart);
      if (!kept) continue;
      old.delete(place.dataset.chart);
      kept.ariaLabel = place.ariaLabel;
      place.replaceWith(kept);
    }
    const focused = content.contains(document.activeElement) ? document.activeElement : null;
    content.replaceChildren(fresh.content);
    if (focused) {
      const same = [...content.querySelectorAll(focused.tagName)].find((each) => isSameControl(each, focused));
      if (same?.matches("[data-keeps-typing]")) same.value = focused.value;
      (same ?? content).focus({ preventScroll: true });
    }
    content.querySelector(`.manual [id="${CSS.escape(location.hash.slice(1))}"]`)?.scrollIntoView();
    content.dispatchEvent(new Event("drawn", { bubbles: true }));
    if (!old.size && !Object.keys(figures).length) return;
    const Plotly = await plotly();
    for (const unused of old.values()) Plotly.purge(unused);
    for (const place of content.querySelectorAll("[data-chart]")) {
      if (figures[place.dataset.chart]) plot(place, JSON.stringify(figures[place.dataset.chart]));
    }
  }

  // Figures come in light colours and at 16 px; here they follow the theme and the page's type size.
  function plot(place, source) {
    const root = document.documentElement;
    const isPhone = phones.matches;
    const scale = isPhone ? 0.85 : parseFloat(getComputedStyle(root).fontSize) / 16;
    const dark = root.dataset.theme === "dark";
    if (place.source === source && place.styled === `${scale} ${dark}`) return;
    Object.assign(place, { source, styled: `${scale} ${dark}` });
    const figure = JSON.parse(source, (key, value) => {
      if (/font$/.test(key) && value.size) return { ...value, size: value.size * scale };
      if (key === "margin") {
        for (const side of ["l", "r", "t", "b"]) value[side] *= scale;
        if (isPhone) value.autoexpand = true; // a legend then takes more rows
      }
      if (dark && /color$/.test(key)) return DARK[value] ?? value;
      return value;
    });
    const { data, layout, height } = isPhone ? { ...figure, ...figure.phone } : figure;
    const isNew = !place.data;
    place.style.height = height ? `${height}px` : "";
    Plotly.react(place, data, layout, { displayModeBar: false, responsive: true });
    if (isPhone && !isNew) Plotly.Plots.resize(place);
    if (isNew && data[0]?.type === "heatmap") place.on("plotly_click", openCell);
  }

  function openCell({ points }) {
    if (points[0].customdata) dash.navigation.go(points[0].customdata);
  }

  function restyle() {
    for (const place of document.querySelectorAll(".js-plotly-plot")) {
      plot(place, place.source);
      Plotly.Plots.resize(place); // presenter mode widens cards, with no change to the window
    }
  }

  dash.screen = { show, drawInto, restyle };
  phones.addEventListener("change", restyle);
  addEventListener("popstate", () => show());
  addEventListener("pagehide", () => {
    if (mayHaveJobs) navigator.sendBeacon(dash.address.of("/leave"), watcher);
  });
  show();
})();
