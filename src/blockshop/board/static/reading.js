// How the files were read: the reader's notes, questions and errors, each file's role, and the answers so far.
import { act, state, watch } from "./api.js";
import { button, byId, element, fill, fillList, fillMenu, onSubmit } from "./dom.js";
import { afterAsking } from "./files.js";

const readAgain = (name, args) => afterAsking(() => act(name, args));
const form = byId("option-form");

function fileRow({ name, role }, file) {
  const menu = element("select", { ariaLabel: `What ${name} holds` });
  menu.append(...Object.entries(state.reading.roles).map(([value, label]) => new Option(label, value, false, value === role)));
  menu.onchange = () => {
    readAgain("role", { file, role: menu.value });
    menu.value = role; // Until the server says otherwise.
  };
  return element("li", {}, element("span", {}, name), menu);
}

function answerRow({ option, text }) {
  const forget = button("Take back", () => readAgain("option", { option, value: "" }), { className: "link" });
  return element("li", {}, element("span", {}, text), forget);
}

const showExample = () => (form.elements.value.placeholder = state.reading.options[form.elements.option.value][1]);
form.elements.option.onchange = showExample;
onSubmit(form, ({ option, value }) => {
  readAgain("option", { option: option.value, value: value.value });
  value.value = "";
});

watch(({ reading: { files, answers, options, notes, problems, choices } }) => {
  byId("trouble-title").textContent = choices.length ? "A question about your file" : "This could not be read yet";
  fillList(byId("problems"), problems);
  fill(byId("choices"), choices, () => choices.map((label, choice) => button(label, () => act("answer", { choice }))));
  fillList(byId("notes"), notes);
  fill(byId("files"), files, () => files.map(fileRow));
  fill(byId("answers"), answers, () => answers.map(answerRow));
  fillMenu(form.elements.option, Object.entries(options).map(([name, [label]]) => [name, label]));
  showExample();
});
