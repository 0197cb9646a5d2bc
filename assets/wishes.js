/* The browser's side of dashboard/page/whatif/. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const TOLD = ["region", "scenario", "period", "edits", "baseline", "against", "rates", "longest_list"];
  let shown, described, carded, revealed, framed;

  const card = () => document.getElementById("whatif-card");

  /* What the server needs of the page. A plan that is left over from other settings is none. */
  function current(view = gp.view) {
    const plan = view.plan ?? (gp.same(shown?.scenario, view.scenario) ? shown.plan : null);
    return { view: Object.fromEntries(TOLD.map((part) => [part, view[part]])), plan };
  }

  /* Text that is no number is sent as it is, so that the server can name its box. */
  function valueOf(box) {
    const number = box.tagName === "SELECT" || box.name === "currency" ? NaN : gp.parse(box.value);
    return Number.isNaN(number) ? (box.tagName === "SELECT" ? box.value : box.value.trim()) : number;
  }

  gp.actions = Object.assign(gp.actions || {}, {
    focus: (site) => gp.focus(site),
    goTo(site) {
      gp.goTo([site]);
      document.getElementById("map").scrollIntoView({ block: "nearest" });
    },
    foldWhatIf: () => card().toggleAttribute("data-folded"),
    ask(value, button) {
      const boxes = [...(button.closest("[data-question]")?.querySelectorAll("input[name], select[name]") ?? [])];
      const given = { ...Object.fromEntries(boxes.map((box) => [box.name, valueOf(box)])), ...JSON.parse(value) };
      // A position counts the edits on the card, which is a moment behind the view.
      if ("position" in given && !gp.same(revealed, gp.view.edits)) return;
      gp.set("whatif-request", { ...current(), layer: gp.view.layer, given, at: Date.now() });
    },
  });

  // Enter in a box asks its question, if there is only one way to ask it.
  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Enter" || !target.matches?.("[data-question] input[name]")) return;
    const buttons = target.closest("[data-question]").querySelectorAll('[data-action="ask"]');
    if (buttons.length === 1) buttons[0].click();
  });

  const inAnyOrder = (value) => Object.entries(value ?? {}).map(([key, part]) => JSON.stringify(Array.isArray(value) ? part : [key, part])).sort();

  /* Or the next what-if would begin by showing this one's answer. */
  function clear() {
    for (const id of ["whatif-start", "whatif-edits", "whatif-answer"]) dash_clientside.set_props(id, { children: null });
    gp.markPlots([], []);
    framed = null;
  }

  dash_clientside.wishes = {
    /* The server is asked only while there is something to tell, and only when that may have changed. */
    watch(view, nowShown, status, focus, start) {
      // The page is about to leave for another region.
      if (!view.scenario) return;
      shown = nowShown;
      const now = current(view);
      const forCard = focus ? { ...now, focus } : null;
      if (!gp.same(forCard, carded ?? null)) gp.set("site-actions-due", { ...now, at: Date.now() });
      if (focus !== carded?.focus) document.getElementById("site-card")?.scrollTo(0, 0);
      carded = forCard;

      const isAsAtStart = (name) => gp.same(inAnyOrder(view.scenario[name]), inAnyOrder(start[name]));
      const hidden = !view.edits.length && !view.against && Object.keys(start).every(isAsAtStart);
      // A plan that the solver may still improve is described again when solving ends.
      const early = !view.plan && status?.busy ? "early" : "";
      const due = hidden ? null : { ...now, state: now.plan ? early : status?.state };
      if (gp.same(due, described)) return;
      if (!due !== !described) dash_clientside.set_props("whatif-card", { hidden: !due });
      if (due) gp.set("whatif-due", due);
      else if (described) clear();
      described = due;
    },

    compare({ edits, against }) {
      if (gp.same(edits, gp.view.edits)) gp.change({ against });
    },

    /* Once for each question, so that a map which the user has moved since stays where it is. */
    reveal({ ids, names, plots, edits }) {
      gp.markPlots(plots, edits.length ? ids.map((id, at) => [id, names[at]]) : []);
      if (edits.length && !gp.same(edits, revealed)) {
        card().removeAttribute("data-folded");
        // On a phone a question is asked far from its answer.
        const { top } = card().getBoundingClientRect();
        if (top < 0 || top > innerHeight / 2) card().scrollIntoView({ block: "start" });
        document.getElementById("whatif-answer").scrollTop = 0;
      }
      revealed = edits;
      if (!ids.length || !edits.length || gp.same(edits, framed)) return;
      framed = edits;
      gp.goTo(ids);
    },
  };
})();
