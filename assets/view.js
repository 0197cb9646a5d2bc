/* The page's view (dashboard/link.py), its history, and the stores that follow it. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const NO_WHAT_IF = { against: null, edits: [], baseline: null };
  const OF_A_REGION = { scenario: null, plan: null, period: 0, compare: null, overlay: null, most_moved: null, near: null, limits: [null, null, null], stopped: false, ...NO_WHAT_IF };
  const HISTORY = "undo-history-v1";
  const ONE_GESTURE_MS = 900;
  const [past, future] = [[], []];
  let [lastEdit, opened, pollTimer, written, answeredFor, overlaid] = [{}];

  /* Changes with the same `gesture` in quick succession, such as arrow presses, are one step to undo. */
  gp.change = (changes, gesture) => {
    const before = gp.view;
    const isNew = (part) => part in changes && !gp.same(changes[part], before[part]);
    const forgotten = isNew("region") ? { ...OF_A_REGION } : {};
    if (isNew("scenario")) {
      forgotten.plan = null;
      // Other weights only choose among the answers to the same question.
      if (!gp.same({ ...changes.scenario, weights: 0 }, { ...before.scenario, weights: 0 })) Object.assign(forgotten, NO_WHAT_IF);
    }
    if ((isNew("scenario") || isNew("edits")) && gesture !== "history") remember(gesture);
    const view = (gp.view = { ...before, ...forgotten, ...changes });
    view.period = Math.min(view.period, (view.scenario?.periods.length ?? 1) - 1);
    if (changes.against) view.period = Math.max(view.period, 0);
    if (view.region !== opened.region || view.language !== opened.language) {
      if (view.region === opened.region) handOverHistory();
      return gp.set("view", view);
    }
    if (view.against !== before.against) gp.showChange(view.against);
    const tell = () => {
      const told = gp.told;
      gp.told = gp.view;
      for (const part of Object.keys(opened)) if (!gp.same(gp.view[part], told[part])) gp.set(`view-${part}`, gp.view[part]);
      if (!gp.same(gp.view, told)) gp.set("view", gp.view);
    };
    document.body.classList.toggle("presenting", view.presenting);
    // The map comes first: the statistics would only compete with it.
    const painting = gp.paintMain();
    if (painting) painting.finally(() => requestAnimationFrame(() => setTimeout(tell)));
    else tell();
  };

  /* A change by hand joins the what-if, where there is one. */
  gp.adjust = (changes, gesture) => {
    const { edits, baseline, against } = gp.view;
    gp.change({ ...(edits.length && { edits, baseline, against }), ...changes }, gesture);
  };

  gp.editScenario = (edit, gesture) => {
    const scenario = structuredClone(gp.view.scenario);
    edit(scenario);
    gp.adjust({ scenario }, gesture);
  };

  gp.focus = (unit) => gp.set("focus", unit);

  gp.answered = () => gp.same(answeredFor, gp.view.scenario);

  gp.pollIn = (delay) => {
    clearTimeout(pollTimer);
    if (delay !== null) pollTimer = setTimeout(() => gp.set("poll", Date.now()), delay);
  };

  /* The server writes the address, so it is a moment behind a change. */
  gp.isAddressWritten = () => gp.same(written, [gp.view, gp.planOnMap()]);

  gp.addressWritten = async () => {
    for (let waited = 0; waited < 3000 && !gp.isAddressWritten(); waited += 25) {
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
  };

  /* Asks again for whatever was missed while the server was away. */
  gp.catchUp = () => {
    gp.set("front-version", "");
    gp.set("view", { ...gp.view });
    gp.pollIn(0);
    gp.paintMain();
  };

  /* A finished answer is named, since its front may have grown by the time that it is gone back to. */
  function moment() {
    const { scenario, plan, against, edits, baseline } = gp.view;
    const isFinal = gp.answered() && document.body.dataset.state === "done";
    return { scenario, plan: (isFinal ? gp.planOnMap() : plan) ?? null, against, edits, baseline };
  }

  /* Another language is another page. Where the browser keeps nothing, that page starts without a history. */
  function handOverHistory() {
    try {
      sessionStorage.setItem(HISTORY, JSON.stringify({ region: opened.region, language: gp.view.language, past, future }));
    } catch {}
  }

  function takeOverHistory() {
    try {
      const handed = JSON.parse(sessionStorage.getItem(HISTORY));
      sessionStorage.removeItem(HISTORY);
      if (handed?.region !== opened.region || handed.language !== opened.language) return;
      past.push(...handed.past);
      future.push(...handed.future);
      showHistory();
    } catch {}
  }

  function remember(gesture) {
    const continues = gesture && gesture === lastEdit.gesture && Date.now() - lastEdit.at < ONE_GESTURE_MS;
    if (!continues) past.push(moment());
    lastEdit = { gesture, at: Date.now() };
    future.length = 0;
    showHistory();
  }

  function travel(from, to) {
    if (!from.length) return;
    to.push(moment());
    lastEdit = {};
    gp.change(from.pop(), "history");
    showHistory();
  }

  function showHistory() {
    dash_clientside.set_props("undo", { disabled: !past.length });
    dash_clientside.set_props("redo", { disabled: !future.length });
  }

  gp.actions = Object.assign(gp.actions || {}, {
    undo: () => travel(past, future),
    redo: () => travel(future, past),
    present: () => gp.change({ presenting: !gp.view.presenting }),
    speak: (language) => gp.change({ language }),
    dismiss: () => dash_clientside.set_props("announcement", { children: null }),
    closeCard: () => gp.focus(null),
  });

  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.target.closest("input, textarea, dialog")) return;
    const key = event.key.toLowerCase();
    if (key === "z" || key === "y") gp.actions[key === "y" || event.shiftKey ? "redo" : "undo"]();
  });

  dash_clientside.view = {
    start(_, view) {
      opened = gp.view = gp.told = view;
      document.documentElement.lang = view.language;
      document.title = document.querySelector("h1").textContent;
      document.body.classList.toggle("presenting", view.presenting);
      takeOverHistory();
      if (view.against) gp.showChange(view.against);
      gp.paintMain();
    },

    request: ({ changes }) => gp.change(changes),

    /* The other front is named by how it differs from this scenario, so a change to either asks anew. */
    overlay(overlay, scenario) {
      if (overlay || overlaid) gp.set("overlay-due", { overlay, scenario });
      overlaid = overlay;
    },

    choose(region) {
      if (region) gp.change({ region });
    },

    address({ link, view, plan }) {
      const { region, language } = view;
      written = [view, plan];
      const address = gp.path(link.slice(1));
      if (region !== opened.region || language !== opened.language) location.assign(address);
      else history.replaceState(null, "", address);
    },

    schedule({ scenario, delay }) {
      answeredFor = scenario;
      gp.pollIn(delay);
    },
  };

  // A page that the Back button restores has already left for another region or language.
  window.addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
})();
