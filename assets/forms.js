// Sends the pages' forms, and shows what comes back. A form that is refused keeps all that was typed into it.
(() => {
  window.dash_clientside ??= {};
  const dash = window.dash_clientside;
  const alertOf = (message) => Object.assign(document.createElement("p"), { role: "alert", textContent: message });
  let chosenFiles = [];
  let sheetFiles = [];
  let latestPreview = 0;

  function complain(form, message) {
    const holder = form.querySelector(".apply-bar") ?? form.closest(".card") ?? form;
    document.querySelector(".problem.sent")?.remove();
    const note = alertOf(message);
    note.className = "problem sent";
    holder.append(note);
    note.scrollIntoView({ block: "nearest" });
  }

  function tell(message) {
    document.getElementById("told")?.remove();
    const note = alertOf(message);
    note.id = "told";
    document.body.append(note);
    setTimeout(() => note.remove(), 8000);
  }

  dash.forms = { tell };
  if (sessionStorage.getItem("ldes-told")) tell(sessionStorage.getItem("ldes-told"));
  sessionStorage.removeItem("ldes-told");

  async function post(form, route, body) {
    document.querySelector(".problem.sent")?.remove();
    form.ariaBusy = "true";
    try {
      const response = await dash.address.fetch(route + location.search, { method: "POST", body });
      const answer = await response.json();
      if (!answer.error) return answer;
      complain(form, answer.error);
    } catch {
      complain(form, "The server did not answer. Is ldes-dash still running?");
    } finally {
      form.ariaBusy = null;
    }
  }

  function follow(answer) {
    if (answer?.tell) sessionStorage.setItem("ldes-told", answer.tell);
    if (answer?.go) dash.navigation.go(answer.go);
    else if (answer?.set) dash.navigation.set(answer.set);
    else if (answer?.reload) {
      // The list of data sets is part of the page's frame, so the page loads afresh.
      location.assign(dash.navigation.queryWith(answer.reload));
    } else if (answer) dash.screen.show();
  }

  function fieldsOf(form) {
    const body = new FormData(form);
    if (form.id !== "import") return body;
    body.delete("files");
    for (const file of chosenFiles) body.append("files", file);
    return body;
  }

  async function preview(form) {
    latestPreview += 1;
    const number = latestPreview;
    const place = document.getElementById("import-preview");
    const list = document.getElementById("import-files");
    list.textContent = chosenFiles.map((file) => file.name).join(", ");
    if (!chosenFiles.length) return place.replaceChildren();
    list.insertAdjacentHTML("beforeend", ' <button type="button" class="link" data-clears-files>Start again</button>');
    const most = Number(form.dataset.mostBytes);
    if (chosenFiles.reduce((total, file) => total + file.size, 0) > most) {
      return complain(form, `These files are over the limit of ${most / 1e6} MB.`);
    }
    const answer = await post(form, "/forms/preview-data", fieldsOf(form));
    if (answer && number === latestPreview) dash.screen.drawInto(place, answer);
  }

  // The server does whatever the button says, and sends back the tables with all that was typed.
  async function editTechnologies(form, does) {
    if (form.ariaBusy) return;
    const body = new FormData(form);
    body.set("does", does);
    // A sheet that is being previewed goes again with each answer.
    if (does === "upload") sheetFiles = body.getAll("sheet");
    else if (body.get("previewing") === "files" && does !== "discard") {
      for (const file of sheetFiles) body.append("sheet", file);
    }
    form.elements.sheet.value = "";
    const answer = await post(form, "/forms/technologies", body);
    if (answer?.download) return location.assign(dash.address.of(answer.download));
    if (!answer?.html) return follow(answer);
    dash.screen.drawInto(document.getElementById("technology-tables"), answer);
    if (answer.problem) complain(form, answer.problem);
    form.querySelector("[data-focus]")?.focus();
  }

  document.addEventListener("drawn", ({ target }) => {
    if (target.id === "content") chosenFiles = [];
  });

  // Flexible demand follows the peak, until the user types into it.
  document.addEventListener("input", ({ target }) => {
    if (target.form?.id !== "technologies") return;
    const { peak_mw: peak, flexible_mw: flexible } = target.form.elements;
    if (target === flexible) flexible.dataset.typed = "yes";
    if (target !== peak || flexible.dataset.typed) return;
    flexible.value = dash.ldes.flexibleAtPeak(flexible.defaultValue, peak.defaultValue, peak.value);
  });

  document.addEventListener("change", ({ target }) => {
    const form = target.form;
    if (form?.matches("[data-at-once]")) return form.requestSubmit();
    if (target.name === "sheet") return editTechnologies(form, "upload");
    if (target.matches("#sheet-preview :is(select, [type=checkbox])")) {
      return editTechnologies(form, `preview:${target.name}`);
    }
    if (form?.id !== "import" || "quiet" in target.dataset) return;
    if (target.dataset.waits && !form.elements[target.dataset.waits].value) return;
    if (target.type === "file") {
      const added = [...target.files];
      chosenFiles = [...chosenFiles.filter((file) => !added.some(({ name }) => name === file.name)), ...added];
      target.value = "";
    }
    preview(form);
  });

  // Enter in a choice means "read it again", never "save".
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("#import-choices input")) return;
    event.preventDefault();
    event.target.blur();
  });

  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (form.id !== "technologies" && !form.dataset.post) return;
    event.preventDefault();
    if (form.id === "technologies") return editTechnologies(form, "apply");
    if (form.dataset.confirm && !confirm(form.dataset.confirm)) return;
    follow(await post(form, form.dataset.post, fieldsOf(form)));
  });

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-does]");
    if (button) editTechnologies(button.form, button.dataset.does);
    if (target.matches("[data-resets]"))
      follow({ reload: { generators: "", stores: "", reference: "", follow_store: "" } });
    if (target.matches("[data-clears-files]")) {
      chosenFiles = [];
      preview(target.form);
    }
  });
})();
