/* The upload dialog: sends files to the server, and tells its callbacks what happened. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  gp.actions = gp.actions || {};
  const zone = () => document.getElementById("upload-drop");
  const tell = (event) => gp.set("upload-event", { ...event, id: performance.now() });

  async function send(file) {
    const { most, large, lost, streamed, longest } = zone().dataset;
    const fault = (text) => ({ fault: text.replace("{file}", () => file.name) });
    if (file.size > Number(most)) {
      const mayBePostcodes = streamed.split(" ").some((suffix) => file.name.toLowerCase().endsWith(suffix));
      return mayBePostcodes && file.size <= Number(longest) ? gp.extracts.send(file, send, Infinity) : fault(large);
    }
    try {
      const headers = { "Content-Type": "application/octet-stream" };
      const body = await file.arrayBuffer();
      return await (await fetch(gp.path("upload/file"), { method: "POST", headers, body })).json();
    } catch {
      return fault(lost);
    }
  }

  /* Every event names all the files, since a later event can overtake an earlier one. */
  const added = {};

  async function add(files) {
    zone().classList.add("sending");
    const faults = [];
    for (const file of files) {
      const { token, fault } = await (gp.extracts.takes(file) ? gp.extracts.send(file, send) : send(file));
      if (token) added[file.name] = token;
      else faults.push(fault);
    }
    zone().classList.remove("sending");
    tell({ arrived: { ...added }, faults });
  }

  gp.actions.chooseFiles = () => {
    const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    picker.addEventListener("change", () => add([...picker.files]));
    picker.click();
  };

  gp.actions.removeFile = (name) => {
    delete added[name];
    tell({ arrived: { ...added }, removed: name });
  };

  gp.actions.deleteRegion = (id) => {
    const { question } = document.querySelector(`[data-action="deleteRegion"][data-value="${id}"]`).dataset;
    if (confirm(question)) gp.set("upload-delete", id);
  };

  /* Anywhere on the open dialog will do: a near miss would make the browser leave the page for the file. */
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!document.getElementById("upload")?.open || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone().classList.toggle("over", kind === "dragover");
      if (kind === "drop") add([...event.dataTransfer.files]);
    });
  }

  gp.actions.reviewAgain = () => void tell({ arrived: { ...added } });

  let exploring = false;

  function setExploring(now) {
    exploring = now;
    dash_clientside.set_props("upload-explore", { className: `button primary${now ? " reading" : ""}` });
  }

  window.addEventListener("pageshow", () => exploring && setExploring(false));

  async function explore(screen, controls) {
    if (exploring) return;
    setExploring(true);
    const body = JSON.stringify({ screen, controls });
    const answer = await fetch(gp.path("upload/explore"), { method: "POST", headers: { "Content-Type": "application/json" }, body })
      .then((response) => response.json())
      .catch(() => ({}));
    if (answer.region) return gp.set("view-request", { changes: { region: answer.region, tab: null }, id: performance.now() });
    setExploring(false);
    const element = (type, props) => ({ namespace: "dash_html_components", type, props });
    const faults = answer.faults ?? [document.getElementById("upload-explore").dataset.lost];
    const children = faults.map((text) => element("P", { children: text }));
    dash_clientside.set_props("upload-alert", { children: element("Div", { className: "notice error", role: "alert", children }) });
  }

  let revealed;

  dash_clientside.upload = {
    again: gp.actions.reviewAgain,
    explore: (_, screen) => void explore(screen, dash_clientside.callback_context.states_list.slice(1).flat()),
    /* On a laptop, what new files leave to answer is often below the dialog's edge. */
    reveal: ({ event }) => {
      if (event === revealed) return;
      revealed = event;
      setTimeout(() => document.querySelector("#upload .unsettled")?.scrollIntoView({ block: "center" }), 200);
    },
    deleted: (id, shown) => {
      if (id === shown) location.assign(gp.path(`?lang=${document.documentElement.lang}`));
      else location.reload();
    },
  };
})();
