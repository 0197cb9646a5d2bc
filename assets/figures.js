// @ts-check
/* The boxes of dashboard/page/common/boxes.py. */
window.dash_clientside = window.dash_clientside || {};

dash_clientside.figures = {
  box(text, stored, { id, part, scale, range: [least, most], usual, cure }) {
    const typed = text?.trim() ? gp.parse(text) : null;
    const meant = typed === null ? null : Number((typed / scale).toPrecision(10));
    if (dash_clientside.callback_context.triggered_id === id) {
      if (typed !== null && !(typed >= least && typed <= most)) gp.toast(cure);
      else gp.change({ [part]: meant === usual ? null : meant });
      return dash_clientside.no_update;
    }
    const value = stored ?? usual;
    // What is being typed is left alone.
    if (value === meant) return dash_clientside.no_update;
    return value === null ? "" : gp.number(value * scale, { useGrouping: false, maximumFractionDigits: 6 });
  },
};
