// The marking desk. Whatever the marker enters takes effect on the page at once, and requests
// follow one at a time. Only the server's safe HTML is put into the page as HTML.
//
// A visit is one stay at one answer. A key that moves on begins the next visit at once, so that
// all which is entered after it belongs to the next answer, even if that has not arrived yet.

const $ = (id) => document.getElementById(id);
const address = new URLSearchParams(location.search);
const marker = address.get("marker");
const ITEM_KEYS = [..."123456789abdefghijlnopqrtuvxyz"];

const newVisit = () => ({
  unsaved: {}, // the items, score and comment that have been entered
  typing: undefined, // the text of the Mark box, which is no mark until the box is left
  early: [], // the keys that came before the answer did
  seen: {}, // the versions of the answer and the rubric on which the entries were made
});
let desk = { question: address.get("question") }; // as the server last described it
let current = newVisit(); // the visit to the answer that `desk` describes
let ahead = []; // the visits that have begun since
let problem = null; // why the current visit's entries could not be saved
let queue = Promise.resolve();
let commentTimer;
let noticeTime = 0;

const latest = () => ahead.at(-1) ?? current; // the visit to which the boxes belong
const hasEntries = (visit) => Object.keys(visit.unsaved).length > 0 || visit.typing !== undefined;
const later = (action) => (queue = queue.then(action).catch(console.error));

// Requests

async function ask(action, details) {
  const request = {
    marker, question: desk.question, code: desk.answer?.code ?? "", ...current.seen,
    names: $("names").checked, everyone: $("everyone").checked, whole: $("whole").open, ...details,
  };
  let reply;
  try {
    const headers = { Authorization: `token ${address.get("token")}` };
    const response = await fetch(action, { method: "POST", headers, body: JSON.stringify(request) });
    reply = await response.json();
  } catch {
    reply = { error: "The desk does not answer. If tslab mark has stopped, start it again, and copy what you entered to its new page." };
  }
  if (reply.pile) desk = reply;
  if (reply.content) drawContent(reply.content);
  if (reply.notice) tell(reply.notice);
  return reply;
}

function see() {
  current.seen = { version: desk.answer?.version, rubric: desk.rubricVersion };
}

// Returns whether all is saved. After another's change, only the marker's button saves.
async function save() {
  const { unsaved } = current;
  const change = { ...unsaved };
  if (problem?.stale) return false;
  if (!Object.keys(change).length) return true;
  const reply = await ask("save", { change });
  const isDiscarded = unsaved !== current.unsaved;
  if (reply.pile) see();
  problem = reply.error && !isDiscarded ? reply : null;
  for (const name in change) if (!problem && unsaved[name] === change[name]) delete unsaved[name];
  if (problem) turnBack();
  draw();
  return !problem && save(); // more may have been entered meanwhile
}

async function refresh() {
  if (!(await save())) return;
  const reply = await ask("show");
  if (reply.error) tell(reply.error);
  if (!hasEntries(current)) see();
  draw();
}

// Visits

function go(details) {
  leaveScore();
  const visit = newVisit();
  ahead.push(visit);
  draw();
  later(() => ahead.includes(visit) && arrive(visit, details));
}

async function arrive(visit, details) {
  if (!(await save())) return turnBack();
  if (Date.now() - noticeTime > 4000) $("notice").textContent = ""; // there was time to read it
  const code = desk.answer?.code;
  const reply = await ask("show", details);
  if (reply.error) return tell(reply.error), turnBack();
  current = ahead.shift();
  see();
  if (desk.answer?.code !== code) $("paper").scrollTop = 0;
  if (!desk.answer) current = newVisit();
  if (desk.answer?.comment && "comment" in current.unsaved) {
    const before = `${desk.answer.comment}\n\n`;
    const { selectionStart: start, selectionEnd: end } = $("comment");
    current.unsaved.comment = before + current.unsaved.comment;
    draw();
    if (!ahead.length) $("comment").setSelectionRange(start + before.length, end + before.length);
  }
  for (const action of current.early.splice(0)) action();
  address.set("question", desk.question);
  address.set("answer", desk.answer?.code ?? "");
  history.replaceState(null, "", `?${address}`);
  draw();
  later(save);
}

// Stay at the current answer. Text that was meant for another is set aside, and typing goes on there.
function turnBack() {
  if (!ahead.length) return;
  const texts = [$("spare").value, ...ahead.map((visit) => visit.unsaved.comment)].filter(Boolean);
  const isTyping = document.activeElement.matches("#comment, #score");
  if (ahead.some((visit) => visit.early.length)) tell("The marks that you entered after this answer were not used.");
  ahead = [];
  $("spare").value = texts.join("\n\n");
  $("aside").hidden = !texts.length && !isTyping;
  if (isTyping) $("spare").focus();
  draw();
}

// Entries

function enter(action) {
  if (ahead.length) return void latest().early.push(action);
  if (!desk.answer) return;
  action();
  draw();
  later(save);
}

// The current answer's items and score, with what has been entered.
function entered() {
  const { unsaved } = current;
  const items = unsaved.items ?? desk.answer?.items ?? [];
  const sum = +desk.rubric.reduce((total, item) => total + items.includes(item.id) * item.points, 0).toFixed(6);
  return { items, sum, score: String(unsaved.score ?? (unsaved.items ? sum : desk.answer?.score ?? "")) };
}

function setItems(items) {
  const before = entered();
  delete current.unsaved.score;
  current.unsaved.items = items;
  const { sum } = entered();
  if (before.score.trim() && ![before.sum, sum].includes(+before.score.replace(",", "."))) {
    tell(`${desk.answer.label}: the typed mark of ${before.score} is replaced by the sum of the items, ${sum}.`);
  }
}

function toggle(place) {
  const id = desk.rubric[place]?.id;
  const { items } = entered();
  if (id) setItems(items.includes(id) ? items.filter((each) => each !== id) : [...items, id]);
}

function keep() {
  if (desk.answer.toReview) current.unsaved.score = entered().score;
}

function leaveScore() {
  const score = latest().typing;
  if (score === undefined) return;
  latest().typing = undefined;
  enter(() => (current.unsaved.score = score));
}

function typedComment() {
  latest().unsaved.comment = $("comment").value;
  clearTimeout(commentTimer);
  commentTimer = setTimeout(() => later(save), 500);
  drawEntries();
}

function discard() {
  problem = null;
  Object.assign(current, { unsaved: {}, typing: undefined });
  draw();
  later(refresh);
}

// Drawing

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Redraw an element only if what it shows has changed, so that it keeps the focus.
function redraw(id, shown, action) {
  const signature = JSON.stringify(shown);
  if ($(id).drawn !== signature) action($(id));
  $(id).drawn = signature;
}

function tell(notice) {
  $("notice").textContent = notice;
  noticeTime = Date.now();
}

function drawContent(content) {
  for (const id of ["statement", "model", "work", "elsewhere"]) {
    redraw(id, content[id], (element) => (element.innerHTML = content[id]));
  }
  $("model").parentNode.hidden = !content.model;
  $("source").textContent = content.source;
  $("typed").hidden = !content.source;
  $("plots").textContent = content.plots ? `(plots: ${content.plots})` : "";
}

function draw() {
  if (!desk.pile) return;
  const { answer, pile } = desk;
  const done = pile.filter((each) => !each.waits).length;
  document.title = `${desk.assignment}: ${pile.length - done} to mark`;
  $("assignment").textContent = desk.assignment;
  $("marker").textContent = `Marking as ${marker}`;
  $("share").hidden = !desk.hasShare;
  redraw("question", desk.titles, (list) => list.replaceChildren(
    ...desk.questions.map((name) => new Option(desk.titles[name], name))));
  Object.assign($("progress"), { max: pile.length || 1, value: done });
  $("count").textContent = `${done} of ${pile.length} marked`;
  const listed = !answer || pile.some((each) => each.code === answer.code) ? pile : [...pile, answer];
  $("pile").length = listed.length;
  listed.forEach((each, place) => {
    const option = $("pile").options[place];
    const text = `${place + 1}. ${each.label} · ${each.waits ? "to mark" : `${each.shown} / ${desk.maximum}`}`;
    if (option.text !== text) Object.assign(option, { text, value: each.code });
  });
  if (!ahead.length) {
    $("question").value = desk.question;
    $("pile").value = $("work").dataset.code = answer?.code ?? "";
  }
  $("paper").ariaBusy = ahead.length > 0;
  redraw("rubric", desk.rubric, (list) => list.replaceChildren(...desk.rubric.map((item, place) =>
    make("button", { className: "item", onclick: () => enter(() => toggle(place)) },
      make("kbd", {}, ITEM_KEYS[place] ?? ""), make("span", { innerHTML: item.html }), make("b", {}, item.points)))));
  $("rubric-note").textContent = desk.rubricNote;
  $("maximum").textContent = desk.maximum;
  $("status").textContent = answer?.status ?? "";
  $("status").className = answer?.toReview ? "review" : "quiet";
  $("keep").hidden = !answer?.toReview;
  $("problem").hidden = !problem;
  $("error").textContent = problem?.error ?? "";
  $("retry").textContent = problem?.stale ? "Save mine instead" : "Try again";
  drawEntries();
}

// A box that has been typed in already holds what it should, so this never disturbs the typing.
function drawEntries() {
  if (!desk.pile) return;
  const visit = latest();
  const { items, score } = ahead.length ? { items: [], score: "" } : entered();
  const comment = visit.unsaved.comment ?? (ahead.length ? "" : desk.answer?.comment ?? "");
  desk.rubric.forEach((item, place) => ($("rubric").children[place].ariaPressed = items.includes(item.id)));
  $("none").ariaPressed = !items.length && score === "0";
  if ($("score").value !== (visit.typing ?? score)) {
    $("score").value = visit.typing ?? score;
    if (document.activeElement === $("score")) $("score").select();
  }
  // The server trims a comment, and the space that was just typed must stay.
  if ($("comment").value.trim() !== comment.trim()) $("comment").value = comment;
  $("comment").readOnly = $("score").readOnly = !desk.answer && !ahead.length;
  const isSaving = ahead.length || hasEntries(current);
  $("saved").textContent = visit.typing !== undefined ? "Enter or Esc saves it"
    : problem ? "Not saved" : isSaving ? "Saving…" : "All saved";
  drawComments();
}

// Offer the comments that hold the paragraph being typed, or all of them if none does.
function drawComments() {
  const paragraphs = $("comment").value.split("\n\n");
  const unused = desk.comments.filter((text) => !paragraphs.includes(text));
  const begun = paragraphs.at(-1).trim().toLowerCase();
  const matches = unused.filter((text) => text.toLowerCase().includes(begun));
  const kept = paragraphs.slice(0, matches.length ? -1 : undefined).filter((text) => text.trim());
  const offered = (matches.length ? matches : unused).slice(0, 40);
  redraw("comments", [kept, offered], (list) => list.replaceChildren(...offered.map((text) => make("button", {
    onclick() {
      if ($("comment").readOnly) return;
      $("comment").value = [...kept, text].join("\n\n");
      typedComment();
      $("paper").focus();
    },
  }, text))));
}

// The rubric's editor

function addRow(item = { id: 0, text: "", points: 1 }) {
  const text = make("textarea", { defaultValue: item.text, rows: 2, ariaLabel: "Item" });
  const points = make("input", { defaultValue: item.points, inputMode: "decimal", ariaLabel: "Points" });
  $("rows").append(make("div", { itemId: item.id }, text, points));
  return text;
}

async function openEditor() {
  await refresh();
  if (problem) return;
  $("rows").replaceChildren();
  $("editor-error").textContent = "";
  [...desk.rubric, undefined].forEach((item) => addRow(item));
  $("editor").showModal();
}

async function saveRubric() {
  if (!$("editor").open) return;
  const edits = [...$("rows").children]
    .filter((row) => [...row.children].some((box) => box.value !== box.defaultValue))
    .map((row) => ({ id: row.itemId, text: row.firstChild.value, points: row.lastChild.value }));
  const reply = await ask("rubric", { edits, rubric: desk.rubricVersion });
  const now = reply.stale ? desk.rubric.map((item) => `${item.text} (${item.points})`) : [];
  $("editor-error").textContent = [reply.error, ...now].join("\n");
  if (!reply.error) $("editor").close();
  if (!hasEntries(current)) see();
  draw();
}

// Keys and clicks

const BUTTONS = {
  onward: () => go({ go: "waiting" }),
  next: () => go({ go: "next" }),
  previous: () => go({ go: "previous" }),
  none: () => enter(() => setItems([])),
  keep: () => enter(keep),
  edit: () => later(openEditor),
  retry: () => ((problem = null), draw(), later(save)),
  discard,
  add: () => addRow().focus(),
  cancel: () => $("editor").close(),
  dismiss: () => (($("aside").hidden = true), ($("spare").value = "")),
};
const KEYS = {
  Enter: BUTTONS.onward,
  ArrowRight: BUTTONS.next,
  ArrowLeft: BUTTONS.previous,
  0: BUTTONS.none,
  k: BUTTONS.keep,
  c: () => ($("comment").focus(), $("comment").setSelectionRange($("comment").textLength, $("comment").textLength)),
  m: () => ($("score").focus(), $("score").select()),
  s: () => ($("typed").open = !$("typed").open),
  w: () => ($("whole").open = !$("whole").open),
  ...Object.fromEntries(ITEM_KEYS.map((key, place) => [key, () => enter(() => toggle(place))])),
};

for (const [id, action] of Object.entries(BUTTONS)) $(id).onclick = action;
for (const id of ["names", "everyone"]) $(id).onchange = () => later(refresh);
$("whole").ontoggle = () => later(refresh);
$("pile").onchange = ({ target }) => go({ go: target.value });
$("question").onchange = ({ target }) => go({ question: target.value, code: "" });
$("score").oninput = () => ((latest().typing = $("score").value), drawEntries());
// Turning to another window does not leave the box, and nor does pressing Discard.
$("score").onblur = () => document.activeElement !== $("score") && leaveScore();
$("discard").onmousedown = (event) => event.preventDefault();
$("comment").oninput = typedComment;
$("editor").onsubmit = (event) => (event.preventDefault(), later(saveRubric));
$("editor").onclose = () => $("paper").focus();

// After the mouse has been used, Enter must still mean "next", and not "that button again".
document.addEventListener("click", (event) => {
  if (event.detail && event.target.closest("button, summary, [type=checkbox]") && !$("editor").open) $("paper").focus();
});
document.addEventListener("change", (event) => {
  if (event.target.matches("select, [type=checkbox]")) $("paper").focus();
});

document.addEventListener("keydown", (event) => {
  if ($("editor").open || event.isComposing || event.altKey) return;
  const { target } = event;
  const modified = event.ctrlKey || event.metaKey;
  // The digit row is taken by position, since some keyboards need Shift for a digit.
  const key = /^Digit/.test(event.code) ? event.code.at(-1) : event.key;
  if (key === "Escape") {
    for (const box of document.querySelectorAll(".figure :checked")) box.checked = false;
    return $("paper").focus();
  }
  if (key === "Enter" && target !== $("spare") && (modified || target === $("score"))) $("paper").focus();
  else if (modified || target.matches("select, textarea, #score")) return;
  else if (key === "Enter" && target.matches("button, summary")) return;
  if (!Object.hasOwn(KEYS, key)) return;
  event.preventDefault();
  if (!event.repeat) KEYS[key]();
});

window.onbeforeunload = (event) => {
  if ([current, ...ahead].some((visit) => hasEntries(visit) || visit.early.length)) event.preventDefault();
};

$("paper").focus();
go({ code: address.get("answer") ?? "" });
