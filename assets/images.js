// Saves charts and files. A chart is saved in its light colours, with its title above and its provenance below.
(() => {
  const dash = window.dash_clientside;
  const WIDTH = 1100;
  const LINE = 16;
  const TITLE_STYLE = { x: 0.02, y: 1, yanchor: "top", pad: { t: 24 }, font: { size: 18 } };
  const RECORD_PLACE = { xref: "paper", yref: "paper", x: 0, y: 0, xshift: -50, yshift: -80, showarrow: false };
  const RECORD_STYLE = { xanchor: "left", yanchor: "top", align: "left", font: { size: 11, color: "#536173" } };
  const asText = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const asLines = (lines) => lines.map(asText).join("<br>");
  const wrapped = (text, length) => text.match(new RegExp(`\\S.{0,${length}}(?=\\s|$)|\\S+`, "g")) ?? [];

  function save(blob, name) {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  async function fetched(path, options) {
    const response = await dash.address.fetch(path, options);
    if (response.ok) return response;
    throw new Error((await response.json()).error);
  }

  async function saveImage(button) {
    const response = await fetched(button.dataset.from);
    const { title, figure, record } = await response.json();
    const heading = wrapped(title, 105);
    const facts = Object.entries(record)
      .filter(([, value]) => value !== "")
      .map(([name, value]) => `${name.replace("_", " ")}: ${value}`);
    const lines = facts.flatMap((fact) => wrapped(fact, 175));
    const plot = Math.max(button.closest(".card").querySelector(".graph").clientHeight, 380);
    const margin = { l: 70, r: 30, t: 70 + 24 * heading.length, b: 95 + LINE * lines.length };
    const note = { ...RECORD_PLACE, ...RECORD_STYLE, text: asLines(lines) };
    const layout = {
      ...figure.layout,
      margin: { ...margin, l: Math.max(margin.l, figure.layout.margin.l) },
      paper_bgcolor: "#fff",
      font: { ...figure.layout.font, family: "Arial, Helvetica, sans-serif" },
      title: { ...TITLE_STYLE, text: `<b>${asLines(heading)}</b>` },
      annotations: [...(figure.layout.annotations ?? []), note],
    };
    const format = button.dataset.image;
    const size = { width: WIDTH, height: plot + margin.t + margin.b, scale: format === "png" ? 2 : 1 };
    const image = await Plotly.toImage({ data: figure.data, layout }, { format, ...size, imageDataOnly: true });
    const content = format === "png" ? Uint8Array.from(atob(image), (letter) => letter.charCodeAt(0)) : image;
    save(new Blob([content]), `ldes-dash-${button.closest(".card").id.replace("card-", "")}.${format}`);
  }

  // Fetched first, so that a refusal is a message on the page and not a page of its own.
  // A file that is still being solved answers 202, with its progress.
  async function saveFile(link) {
    const path = dash.address.path(link);
    const address = path + location.search;
    const headers = { "X-Page": dash.address.path() };
    let response = await fetched(address, { headers });
    while (response.status === 202) {
      dash.forms.tell(`Preparing ${path.split("/").pop()}. ${(await response.json()).progress.message}…`);
      await new Promise((resolve) => setTimeout(resolve, 1000 * response.headers.get("Retry-After")));
      response = await fetched(address, { headers: { ...headers, "X-Polling": "true" } });
    }
    document.getElementById("told")?.remove();
    save(await response.blob(), `ldes-dash-${path.split("/").pop()}`);
  }

  document.addEventListener("click", (event) => {
    const source = event.target.closest("[data-image], [data-download]");
    if (!source) return;
    event.preventDefault();
    source.closest("details")?.removeAttribute("open");
    const saving = source.dataset.image ? saveImage(source) : saveFile(source);
    saving.catch((error) => dash.forms.tell(error.message));
  });
})();
