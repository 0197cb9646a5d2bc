/* The browser's side of dashboard/page/whatif/, site_actions.py and wishes.py. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const LISTS = ["keep_open", "never_open"];
  let shown, described, focused;

  const isAnswered = () => gp.same(shown?.scenario, gp.view.scenario);

  /* A question is answered against the plan on the map. One asked before the last has its plan joins it. */
  const planBefore = () => (isAnswered() ? null : gp.view.against) ?? gp.planOnMap() ?? null;

  function wish(edit, gesture) {
    const scenario = structuredClone(gp.view.scenario);
    edit(scenario);
    gp.change({ scenario, against: planBefore() }, gesture);
  }

  function mark(scenario, list, site, listed) {
    const others = (scenario[list] ?? []).filter((other) => other !== site);
    scenario[list] = listed ? [...others, site] : others;
  }

  /* A site cannot be both kept and ruled out, so one lock lifts the other. */
  const toggle = (list) => (site) =>
    wish((scenario) => {
      const listed = !scenario[list]?.includes(site);
      for (const each of LISTS) mark(scenario, each, site, each === list && listed);
    });

  gp.actions = Object.assign(gp.actions || {}, {
    keepOpen: toggle("keep_open"),
    ruleOut: toggle("never_open"),
    focus: (site) => gp.focus(site),
    stopComparing: () => gp.change({ against: null }),
    setCapacity(value) {
      const [, gps, site] = value.match(/^(\d+) (.*)$/s);
      wish((scenario) => (scenario.capacities = { ...scenario.capacities, [site]: Number(gps) }), site);
    },
    ask(value, button) {
      const given = JSON.parse(value);
      for (const box of button.closest("[data-question]")?.querySelectorAll("[name]") ?? []) {
        given[box.name] = box.tagName === "SELECT" ? box.value : gp.parse(box.value);
      }
      gp.set("whatif-request", { given, scenario: gp.view.scenario, against: planBefore(), at: Date.now() });
    },
  });

  // Enter in a box asks its question, if there is only one way to ask it.
  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Enter" || !target.matches?.("[data-question] input[name]")) return;
    const buttons = target.closest("[data-question]").querySelectorAll('[data-action="ask"]');
    if (buttons.length === 1) buttons[0].click();
  });

  const showStrip = () => document.getElementById("wishes").scrollIntoView({ block: "nearest" });

  const inAnyOrder = (value) => (Array.isArray(value) ? value.map((part) => JSON.stringify(part)).sort() : value);

  dash_clientside.wishes = {
    /* The server is asked only while there is something to tell, and only when that may have changed. */
    watch(scenario, nowShown, version, against, period, status, start, defaults) {
      shown = nowShown;
      const same = (name) => gp.same(inAnyOrder(scenario[name] ?? defaults[name]), inAnyOrder(start[name]));
      const hidden = !against && Object.keys(start).every(same);
      const plan = gp.same(shown?.scenario, scenario) ? shown.plan : null;
      const view = { region: gp.view?.region ?? shown?.region, scenario, against, period };
      const due = hidden || !view.region ? null : { view, plan, version, state: plan ? "" : status?.state };
      if (gp.same(due, described)) return;
      if (!due !== !described) dash_clientside.set_props("wishes", { hidden: !due });
      if (due) gp.set("wishes-due", due);
      // On a phone a question is asked far below its answer.
      if (against && !plan && against !== described?.view.against) setTimeout(showStrip);
      described = due;
    },

    card(site) {
      if (site || focused) gp.set("site-actions-due", Date.now());
      focused = site;
    },
  };
})();
