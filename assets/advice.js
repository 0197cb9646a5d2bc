// @ts-check
/* What the solver says of a scenario, with a button for each repair (dashboard/page/scenario/solving.py). */
window.gp = window.gp || {};

(() => {
  // Below this width the controls stand far under the status line, as in layout.css.
  const stacked = matchMedia("(max-width: 1040px)");
  let said, beside;

  function repairLine({ text, label, scenario }) {
    const button = Object.assign(gp.element("button", "button small primary", label), { type: "button" });
    button.addEventListener("click", ({ detail }) => {
      // A setting that was entered since is not overwritten: its own advice is on the way.
      if (detail < 2 && gp.answered()) gp.adjust({ scenario });
    });
    return gp.element("p", "repair row", gp.element("span", "", text), button);
  }

  const notice = ({ messages, repairs, trouble }) =>
    gp.element("div", trouble ? "notice error" : "notice", ...messages.map((line) => gp.element("p", "", line)), ...repairs.map(repairLine));

  gp.showAdvice = ({ messages, repairs, trouble }) => {
    const advice = { messages, repairs, trouble };
    if (said === JSON.stringify(advice)) return;
    said = JSON.stringify(advice);
    const isSilent = !messages.length && !repairs.length;
    document.getElementById("status-messages")?.replaceChildren(...(isSilent ? [] : [notice(advice)]));
    beside?.remove();
    const control = gp.lastControl();
    if (isSilent || !trouble || !stacked.matches || !control) return;
    beside = Object.assign(notice(advice), { id: "advice-beside" });
    control.append(beside);
    const { top, bottom } = control.getBoundingClientRect();
    if (bottom > 0 && top < innerHeight) beside.scrollIntoView({ block: "nearest" });
  };
})();
