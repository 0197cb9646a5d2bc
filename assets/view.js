/* The page's view (dashboard/link.py), its address, and the stores that follow it. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const NO_WHAT_IF = { against: null, edits: [], baseline: null };
  const OF_A_REGION = { scenario: null, plan: null, period: 0, compare: null, overlay: null, most_moved: null, near: null, limits: [null, null, null], stopped: false, ...NO_WHAT_IF };
  let opened, pollTimer, written, answeredFor, overlaid, address, destination, leaving;

  gp.sameFront = (a, b) => gp.same({ ...a, weights: 0 }, { ...b, weights: 0 });

  function headFor(changes) {
    destination = changes;
    gp.set("destination", changes);
  }

  /* `gesture` names a run of changes that are one step to undo. */
  gp.change = (changes, gesture) => {
    const before = gp.view;
    const isNew = (part) => part in changes && !gp.same(changes[part], before[part]);
    // Another region or language is another page. This one goes on working until the server has its address.
    if (isNew("region") || isNew("language")) return headFor({ ...(isNew("region") && OF_A_REGION), ...changes });
    const forgotten = {};
    if (isNew("scenario")) {
      // Other weights only choose among the answers to the same question.
      const isSameFront = gp.sameFront(changes.scenario, before.scenario);
      Object.assign(forgotten, { plan: null }, !isSameFront && NO_WHAT_IF);
      if (!isSameFront || !changes.plan) forgotten.stopped = false;
    }
    if ((isNew("scenario") || isNew("edits")) && gesture !== "history") gp.history.remember(gesture);
    const view = (gp.view = { ...before, ...forgotten, ...changes });
    view.period = Math.min(view.period, view.scenario.periods.length - 1);
    if (changes.against) view.period = Math.max(view.period, 0);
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

  gp.isOutOfDate = () => document.body.classList.contains("out-of-date");

  gp.answered = () => !gp.isEditing() && gp.same(answeredFor, gp.view.scenario);

  gp.pollIn = (delay) => {
    clearTimeout(pollTimer);
    if (delay !== null) pollTimer = setTimeout(() => gp.set("poll", Date.now()), delay);
  };

  /* The server writes the address, so it is a moment behind a change. */
  gp.isAddressWritten = () => !destination && !gp.isEditing() && gp.same(written, [gp.view, gp.planOnMap()]);

  gp.addressWritten = async () => {
    for (let waited = 0; waited < 3000 && !gp.isAddressWritten(); waited += 25) {
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
    return gp.isAddressWritten();
  };

  /* Asks again for whatever was missed while the server was away. */
  gp.catchUp = () => {
    gp.set("front-version", "");
    gp.set("view", { ...gp.view });
    gp.pollIn(0);
    gp.resumeEditing();
    gp.showControls();
    gp.paintMain();
  };

  function halt(stopped) {
    gp.history.markStopped(stopped);
    gp.change({ stopped });
  }

  /* Back finds this page as it was left. */
  function leave(next, isSameRegion) {
    const state = { steps: gp.history.saved(), sight: gp.sight.saved() };
    leaving = true;
    history.replaceState(state, "");
    history.pushState(isSameRegion ? state : null, "", next);
    location.reload();
  }

  gp.actions = Object.assign(gp.actions || {}, {
    stop: () => halt(true),
    resume: () => halt(false),
    present: () => gp.change({ presenting: !gp.view.presenting }),
    speak: (language) => gp.change({ language }),
    dismiss: () => dash_clientside.set_props("announcement", { children: null }),
    closeCard: () => gp.focus(null),
  });

  dash_clientside.view = {
    start(_, view) {
      opened = gp.view = gp.told = view;
      document.documentElement.lang = view.language;
      document.title = document.querySelector("h1").textContent;
      document.body.classList.toggle("presenting", view.presenting);
      address = location.search;
      gp.history.restore(history.state?.steps);
      if (history.state?.sight) gp.sight.restore(history.state.sight);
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
      if (region === opened.region) headFor(null);
      else if (region) gp.change({ region });
    },

    address({ link, view, plan }) {
      const { region, language } = view;
      if (leaving) return;
      const next = gp.path(link.slice(1));
      if (region !== opened.region || language !== opened.language) return destination && leave(next, region === opened.region);
      written = [view, plan];
      history.replaceState({ steps: gp.history.saved() }, "", next);
      address = location.search;
    },

    schedule({ scenario, delay }) {
      answeredFor = scenario;
      gp.pollIn(delay);
    },
  };

  // A page that the Back button restores has already left for another region or language.
  window.addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  window.addEventListener("popstate", () => {
    if (location.search === address) return;
    leaving = true;
    location.reload();
  });
})();
