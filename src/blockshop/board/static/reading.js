// How the files were read: questions and errors, each file's role, the answers so far, and the reader's notes.
import { act, state, watch } from "./api.js";
import { button, byId, element, fill, fillList, menu, onSubmit, span } from "./dom.js";
import { afterAsking } from "./files.js";

export const readAgain = (name, args) => afterAsking(() => act(name, args));

// The labelled field of one of the settings that hold for all tables.
function settingField(option) {
  const { label, field, example, value } = state.reading.settings[option];
  const options = () => [["", "As the file says"], ...Object.entries(field)].map(([key, text]) => new Option(text, key, false, key === value));
  const control = typeof field === "string"
    ? element("input", { name: option, type: field, value, placeholder: example, maxLength: 5000 })
    : element("select", { name: option }, ...options());
  return element("label", {}, label, control);
}

// Sends the fields that differ from the answers so far.
function settingsForm(options, label) {
  const form = element("form", { className: "fields" }, ...options.map(settingField), element("button", {}, label));
  onSubmit(form, (fields) => {
    const changed = options.filter((option) => fields[option].value !== state.reading.settings[option].value);
    const values = Object.fromEntries(changed.map((option) => [option, fields[option].value]));
    if (changed.length) readAgain("settings", { values });
  });
  return form;
}

function doubtRow({ text, choices, wants }, question) {
  const answers = choices.map((label, choice) => button(label, () => readAgain("answer", { question, choice })));
  return element(
    "li",
    {},
    element("p", {}, text),
    element("div", { className: "choices" }, ...answers),
    ...(wants.length ? [settingsForm(wants, "Continue")] : []),
  );
}

function fileRow({ name, role }, file) {
  const roles = menu(`What ${name} holds`, Object.entries(state.reading.roles), role, (to) => readAgain("role", { file, role: to }));
  const remove = button("Remove", () => readAgain("remove", { file }), { className: "link", ariaLabel: `Remove ${name}` });
  return element("li", {}, span("grows", name), roles, remove);
}

function answerRow({ option, about, text }) {
  const forget = button("Take back", () => readAgain("option", { option, value: "", about }), { className: "link" });
  return element("li", {}, span("", text), forget);
}

// These controls move between the board and the page of questions, and the focus is to stay with them.
let isInSources = false;
addEventListener("focusin", ({ target }) => (isInSources = Boolean(target.closest?.("#sources"))));

byId("alone").onclick = () => readAgain("alone");
byId("clear").onclick = () => readAgain("clear");

watch(({ plan, reading: { files, canStandAlone, answers, settings, notes, doubts } }, before) => {
  const asks = doubts.some(({ choices, wants }) => choices.length || wants.length);
  byId("trouble-title").textContent = asks ? "A question about your file" : "This could not be read yet";
  const isNew = fill(byId("problems"), plan ? [] : doubts, (own) => own.map(doubtRow));
  // The next question is read out, and is not answered by the key that answered the last.
  if (isNew && !plan && before && !isInSources) byId("trouble-title").focus();
  fill(byId("doubts"), plan ? doubts : [], (own) => own.map(doubtRow));
  fillList(byId("notes"), notes);
  fill(byId("files"), files, () => files.map(fileRow));
  byId("alone").hidden = !canStandAlone;
  fill(byId("answers"), answers, () => answers.map(answerRow));
  fill(byId("settings"), settings, () => [settingsForm(Object.keys(settings), "Read again")]);
});
