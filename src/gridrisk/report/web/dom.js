// Every node is made here, and text only ever goes in as text, so no name from a study can become markup.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) {
      node.setAttribute(name, value);
    }
  }
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) {
      node.append(child);
    }
  }
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function note(text) {
  return text && html("p", { class: "note" }, text);
}

export function caption(title, remark) {
  return html("figcaption", {}, html("h3", {}, title), note(remark));
}

/** Side by side where there is room. */
export function pair(...figures) {
  return html("div", { class: "pair" }, figures);
}

export function button(label, action) {
  const node = html("button", { type: "button" }, label);
  node.addEventListener("click", action);
  return node;
}

/** A figure that `draw(index)` makes for the chosen one of `names`. */
export function chooser(label, names, draw) {
  const select = html(
    "select",
    {},
    names.map((name) => html("option", {}, name)),
  );
  const control = html("label", { class: "controls" }, label, select);
  const holder = html("div");
  const show = () => {
    const figure = draw(select.selectedIndex);
    const hadFocus = document.activeElement === select;
    figure.querySelector("figcaption").after(names.length > 1 ? control : "");
    holder.replaceChildren(figure);
    if (hadFocus) {
      select.focus();
    }
  };
  select.addEventListener("change", show);
  show();
  return holder;
}

/** Shows `textAt(x, y, target)` by the pointer, with x and y in the drawing's own units. */
export function withTip(drawing, textAt) {
  const tip = document.getElementById("tip");
  const show = (event) => {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
      drawing.getScreenCTM().inverse(),
    );
    tip.textContent = textAt(x, y, event.target) ?? "";
    tip.hidden = tip.textContent === "";
    const room = document.documentElement;
    const below = event.clientY + 18 + tip.offsetHeight < room.clientHeight;
    tip.style.left = "0";
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 12, room.clientWidth - tip.offsetWidth - 4))}px`;
    tip.style.top = `${below ? event.clientY + 18 : event.clientY - tip.offsetHeight - 10}px`;
  };
  drawing.addEventListener("pointermove", show);
  drawing.addEventListener("pointerdown", show);
  drawing.addEventListener("pointerleave", () => {
    tip.hidden = true;
  });
  return drawing;
}

/** Calls `draw(width)` again whenever the room changes, so that text keeps its size. */
export function responsive(draw) {
  const holder = html("div");
  let drawnFor = 0;
  new ResizeObserver(() =>
    requestAnimationFrame(() => {
      if (holder.clientWidth > 0 && holder.clientWidth !== drawnFor) {
        drawnFor = holder.clientWidth;
        holder.replaceChildren(draw(drawnFor));
      }
    }),
  ).observe(holder);
  return holder;
}
