// Finding a job by its name, or else by a part of its name or product.
import { byId } from "./dom.js";
import { choose, chosenPlace, order } from "./order.js";

const field = byId("find");

// Chooses the first match from this place on, round to the start. Says whether it is the only one that counts.
function find(from) {
  const wanted = field.value.trim().toLowerCase(), { names, what } = order();
  const places = wanted ? [...names.keys()] : [];
  const exact = places.filter((place) => names[place].toLowerCase() === wanted);
  const matches = exact.length ? exact : places.filter((place) => `${names[place]} ${what[place]}`.toLowerCase().includes(wanted));
  field.ariaInvalid = String(Boolean(wanted) && !matches.length);
  if (matches.length) choose(matches.find((place) => place >= from) ?? matches[0]);
  return matches.length === 1;
}

field.oninput = () => find(chosenPlace());
field.addEventListener("keydown", ({ key }) => {
  if (key === "Enter" && find(chosenPlace() + 1)) byId("order").focus();
});
