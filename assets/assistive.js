/* Mends what Dash's own controls tell screen readers. */
(() => {
  const all = (selector) => document.querySelectorAll(selector);

  function mend() {
    for (const handle of all(".control [role=slider]:not([data-named])")) {
      const period = handle.closest(".period")?.ariaLabel;
      handle.ariaLabel = [handle.closest(".control").dataset.name, period].filter(Boolean).join(", ");
      handle.dataset.named = "";
    }
    // Real radio buttons and check boxes come dressed as a list box, which hides them.
    for (const list of all(".dash-radioitems, .dash-checklist")) {
      for (const part of [list, ...list.querySelectorAll("[aria-selected]")]) {
        part.removeAttribute("role");
        part.removeAttribute("aria-selected");
      }
    }
    // A drop-down has a second, invisible stop for the Tab key.
    for (const extra of all('.dash-dropdown-focus-target[tabindex="0"]')) extra.tabIndex = -1;
  }

  let due;
  new MutationObserver(() => {
    due ||= setTimeout(() => {
      due = null;
      mend();
    }, 100);
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
})();
