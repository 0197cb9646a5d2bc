// @ts-check
/* Undo and Redo. They are kept in the browser's own entry for the page, so they outlast a reload,
   Back and Forward, and another language. */
window.gp = window.gp || {};

(() => {
  const FORMAT = 1;
  const ONE_GESTURE_MS = 900;
  const MOST_STEPS = 100;
  const BUTTONS = { undo: ["undo", "undo-presenting"], redo: ["redo", "redo-presenting"] };
  /** @type {Record<string, any[]>} */
  const steps = { undo: [], redo: [] };
  let lastEdit = { gesture: "", at: 0 };

  /* A finished answer is named, since its front may have grown by the time that it is gone back to. */
  function moment() {
    const { scenario, plan, against, edits, baseline, stopped } = gp.view;
    const isFinal = gp.answered() && document.body.dataset.state === "done" && !gp.isOutOfDate();
    return { scenario, plan: (isFinal ? gp.planOnMap() : plan) ?? null, against, edits, baseline, stopped };
  }

  function showButtons() {
    for (const [way, ids] of Object.entries(BUTTONS)) {
      for (const id of ids) dash_clientside.set_props(id, { disabled: !steps[way].length });
    }
  }

  function travel(from, to) {
    if (!from.length) return;
    to.push(moment());
    gp.history.endGesture();
    gp.change(from.pop(), "history");
    showButtons();
  }

  gp.history = {
    /* Changes with the same `gesture` in quick succession, such as arrow presses, are one step. */
    remember(gesture) {
      const continues = gesture && gesture === lastEdit.gesture && Date.now() - lastEdit.at < ONE_GESTURE_MS;
      if (!continues) steps.undo = [...steps.undo, moment()].slice(-MOST_STEPS);
      lastEdit = { gesture, at: Date.now() };
      steps.redo = [];
      showButtons();
    },

    endGesture() {
      lastEdit = { gesture: "", at: 0 };
    },

    /* Stop and Continue hold for every step that shares the front on screen. */
    markStopped(stopped) {
      for (const step of [...steps.undo, ...steps.redo]) {
        if (gp.sameFront(step.scenario, gp.view.scenario)) step.stopped = stopped;
      }
    },

    saved: () => ({ format: FORMAT, ...steps }),

    restore(saved) {
      if (saved?.format !== FORMAT) return;
      Object.assign(steps, { undo: saved.undo, redo: saved.redo });
      showButtons();
    },
  };

  gp.actions = Object.assign(gp.actions || {}, {
    undo: () => travel(steps.undo, steps.redo),
    redo: () => travel(steps.redo, steps.undo),
  });

  document.addEventListener("keydown", ({ ctrlKey, metaKey, shiftKey, key, target }) => {
    const isTyping = target instanceof Element && target.closest("input:not([type=radio], [type=checkbox]), textarea, dialog");
    if (!(ctrlKey || metaKey) || isTyping) return;
    const letter = key.toLowerCase();
    if (letter === "z" || letter === "y") gp.actions[letter === "y" || shiftKey ? "redo" : "undo"]();
  });
})();
