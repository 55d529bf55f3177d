// Draws what the server sends, and keeps asking while more is to come.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const POLL_MS = 150;
  const GIVE_UP_MS = 5000; // an answer that takes longer is taken as lost
  const ACTIONS = { cancel: "Cancel", retry: "Solve" };
  // Plotly takes a second to start, so it waits until the page's words and tables are there.
  let loading;
  const plotly = () =>
    (loading ??= new Promise((resolve) => {
      const script = Object.assign(document.createElement("script"), { src: document.getElementById("plotly").href });
      script.onload = () => resolve(window.Plotly);
      setTimeout(() => document.head.append(script), 30);
    }));
  let settled = true;
  let askedAt = 0;

  function act(name) {
    askedAt = Date.now();
    dash.set_props("action", { data: { name, at: askedAt } });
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
    Object.assign(progress, { hidden: bar.share === null, value: bar.share ?? 0 });
    Object.assign(button, { hidden: !bar.action, textContent: ACTIONS[bar.action] ?? "", onclick: () => act(bar.action) });
  }

  async function drawInto(content, { html, figures }) {
    const old = new Map([...content.querySelectorAll(".js-plotly-plot")].map((plot) => [plot.dataset.chart, plot]));
    const fresh = document.createElement("template");
    fresh.innerHTML = html;
    for (const place of fresh.content.querySelectorAll("[data-chart]")) {
      const kept = old.get(place.dataset.chart);
      if (!kept) continue;
      old.delete(place.dataset.chart);
      kept.ariaLabel = place.ariaLabel;
      place.replaceWith(kept);
    }
    content.replaceChildren(fresh.content);
    content.dispatchEvent(new Event("drawn", { bubbles: true }));
    if (!old.size && !Object.keys(figures).length) return;
    const Plotly = await plotly();
    old.forEach((plot) => Plotly.purge(plot));
    for (const place of content.querySelectorAll("[data-chart]")) {
      const figure = figures[place.dataset.chart];
      const source = JSON.stringify(figure);
      if (!figure || place.source === source) continue;
      place.source = source;
      Plotly.react(place, figure.data, figure.layout, { displayModeBar: false, responsive: true });
    }
  }

  dash.screen = {
    act,
    drawInto,
    draw(screen) {
      [settled, askedAt] = [screen.settled, 0];
      drawBar(screen.bar);
      if (screen.content) drawInto(document.getElementById("content"), screen.content);
    },
  };

  // Dash drops an answer that a newer request overtakes, so a slow server must not be asked again meanwhile.
  setInterval(() => !settled && Date.now() - askedAt > GIVE_UP_MS && act("poll"), POLL_MS);
})();
