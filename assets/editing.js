// @ts-check
/* Edits whose rules are on the server (dashboard/page/scenario/editing.py). They are made one by one, in order. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const waiting = [];
  let [count, lastAsked] = [0, 0];

  gp.isEditing = () => waiting.length > 0;

  gp.resumeEditing = () => {
    lastAsked = ++count;
    if (waiting.length) gp.set("edit-asked", { ...waiting[0], scenario: gp.view.scenario, id: lastAsked });
  };

  gp.askEdit = (name, value) => {
    waiting.push({ name, value });
    if (waiting.length === 1) gp.resumeEditing();
  };

  dash_clientside.editing = {
    /* If a control has changed the scenario meanwhile, the edit is asked for again, on top of that change. */
    answered({ asked, scenario }) {
      if (asked.id !== lastAsked) return;
      if (gp.same(asked.scenario, gp.view.scenario)) {
        waiting.shift();
        const { period } = gp.view;
        const isShifted = asked.name === "removePeriod" && asked.value < period;
        gp.adjust({ scenario, period: isShifted ? period - 1 : period });
        gp.showControls();
      }
      gp.resumeEditing();
    },
  };

  gp.actions = Object.assign(gp.actions || {}, {
    addPeriod: () => gp.askEdit("addPeriod"),
    // Until the periods are drawn anew, a button's number may be another period's.
    removePeriod: (period) => gp.controlsAreCurrent() && gp.askEdit("removePeriod", Number(period)),
    chooseFreedom: (name) => gp.askEdit("freedom", name),
    applySettings: (settings) => gp.editScenario((scenario) => {
      for (const [name, value] of Object.entries(JSON.parse(settings))) {
        if (value === null) delete scenario[name];
        else scenario[name] = value;
      }
    }),
  });
})();
