/* Mends Dash's own controls: what they tell screen readers, and where they put the caret. */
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

  // A debounced box puts its caret back a moment after each key, which on a busy page turns 150 into 105.
  document.addEventListener("focusin", ({ target }) => {
    if (target.matches(".dash-input-element")) target.setSelectionRange = () => {};
  });

  let due;
  new MutationObserver(() => {
    due ||= setTimeout(() => {
      due = null;
      mend();
    }, 100);
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
})();
