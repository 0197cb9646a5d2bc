/* The browser's side of dashboard/page/workshop.py: its buttons' actions, and what the browser remembers. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const MOST_RECENT = 10;
  const SWEEP_POLL_MS = 800;
  const SWEEP_RETRY_MS = 10000;
  let sweepTimer;
  // The link also follows the dialogs, and such a change must not open again one that was just closed.
  let linkLeads = true;

  const closeDialogs = () => document.querySelectorAll("dialog[open]").forEach((dialog) => dialog.close());
  const request = (store, value) => gp.set(store, { value, at: Date.now() });
  const clicked = () => dash_clientside.callback_context.triggered[0]?.value?.points?.[0]?.customdata;

  function openPlan(view) {
    closeDialogs();
    gp.change({ ...view, compare: null });
  }

  function overlay(plan) {
    closeDialogs();
    gp.change({ overlay: plan });
  }

  function showUnit({ unit, period }) {
    closeDialogs();
    gp.change({ period });
    gp.goTo([unit]);
    gp.focus(unit);
    document.querySelector('[data-map="main"]').scrollIntoView({ block: "nearest" });
  }

  function askSweep() {
    gp.set("sweep-tick", Date.now());
    sweepTimer = setTimeout(askSweep, SWEEP_RETRY_MS);
  }

  const actions = {
    openPlan,
    overlay,
    showUnit,
    overlayPair({ view, front }) {
      openPlan(view);
      overlay(front);
    },
    compare(pair) {
      linkLeads = true;
      gp.change({ compare: pair });
    },
    pin: (plan) => request("pin-request", plan),
    unpin: (plan) => request("unpin-request", plan),
    download: (format) => request("download-request", format),
    writePaper: (format) => request("paper-request", format),
    search: (name) => dash_clientside.set_props("search-text", { value: name }),
    useShortlist(shortlist) {
      dash_clientside.set_props("shortlist-news", { children: null });
      gp.change({ shortlist });
    },
  };
  gp.actions = gp.actions || {};
  for (const [name, act] of Object.entries(actions)) gp.actions[name] = (value) => act(JSON.parse(value));

  /* Dash drops a file over its limit without a word. */
  function refuseLarge({ target, dataTransfer }) {
    const { largest, refusal } = target.closest?.("#loader")?.dataset ?? {};
    if (largest && [...(dataTransfer ?? target).files].some(({ size }) => size > largest)) gp.toast(refusal);
  }
  for (const kind of ["change", "drop"]) document.addEventListener(kind, refuseLarge, true);

  dash_clientside.workshop = {
    address: () => location.origin + gp.path(""),

    /* One entry for each front, so the weights are no part of the key. */
    rememberScenario(shown, recent) {
      if (!shown) return dash_clientside.no_update;
      const settings = JSON.stringify([shown.region, { ...shown.scenario, weights: null }]);
      const others = Array.isArray(recent) ? recent.filter((entry) => entry?.settings !== settings) : [];
      return [{ settings, plan: shown.plan }, ...others].slice(0, MOST_RECENT);
    },

    rememberShortlist: (shortlist) => shortlist || dash_clientside.no_update,

    /* The link's `compare` is "shortlist" or a pair of plans, and opens that dialog. */
    followLink(compare) {
      if (compare && linkLeads) gp.showDialog(compare === "shortlist" ? "shortlist" : "compare");
      linkLeads = false;
    },

    linkPair(pair) {
      if (pair && document.getElementById("compare").open) gp.change({ compare: pair });
    },

    leaveLink(shortlist, compare) {
      if (!shortlist) dash_clientside.set_props("shortlist-news", { children: null });
      if (!compare) gp.change({ compare: shortlist ? "shortlist" : null });
    },

    startTyping() {
      const box = document.querySelector("#pin[open] input, #search[open] input");
      box?.focus();
      box?.select();
    },

    overlaid: (fronts) => !fronts?.length,

    /* The next poll waits for the last one's answer, so a slow server is never flooded. */
    pollSweep(busy) {
      clearTimeout(sweepTimer);
      if (busy) sweepTimer = setTimeout(askSweep, SWEEP_POLL_MS);
    },

    openPoint() {
      if (clicked()) gp.actions.openPlan(clicked());
    },

    showBar(_, period) {
      if (clicked()) showUnit({ unit: clicked(), period });
    },
  };
})();
