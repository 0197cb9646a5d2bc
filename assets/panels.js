/* The small wiring of the status line, the main map and the tabs. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  let [shown, focused] = [null, null];

  gp.planOnMap = () => gp.view.plan ?? shown?.plan;
  gp.isPlanCurrent = () => !shown || (!gp.isEditing() && gp.same(shown.scenario, gp.view.scenario));

  gp.actions = Object.assign(gp.actions || {}, {
    showMovers(period) {
      gp.change({ period: Number(period), layer: "movers" });
      document.getElementById("map").scrollIntoView({ block: "nearest" });
    },
  });

  dash_clientside.panels = {
    shown(plan) {
      shown = plan;
      gp.paintMain();
    },

    status({ state, text, progress, busy, halted, fresh, ...advice }) {
      gp.showAdvice(advice);
      document.body.dataset.state = state;
      document.body.classList.toggle("out-of-date", !fresh && Boolean(shown));
      return [text, String(progress), !busy, !busy, !halted];
    },

    tab(open) {
      for (const pane of document.querySelectorAll(".pane")) pane.hidden = pane.dataset.tab !== open;
    },

    /* The card follows the plan only while it is open. */
    focus(unit) {
      if (unit !== focused) gp.maps.get("main")?.focus(unit);
      else if (unit) gp.set("card-due", Date.now());
      gp.focused = focused = unit;
      gp.markDistrict();
    },

    /* Keeps a switch and the part of the view that its id ends in, such as front-colour, in step. */
    bind(chosen, stored, id) {
      const [byVisitor, part] = [dash_clientside.callback_context.triggered_id === id, id.split("-").at(-1)];
      if (byVisitor && chosen !== gp.view[part]) gp.change({ [part]: chosen });
      return byVisitor || stored === chosen ? dash_clientside.no_update : stored;
    },
  };
})();
