// Formulas as MathML. The service writes them as plain arithmetic, which is parsed, never evaluated.

const NAMES = { En: "E", hbar: "ℏ", eps: "ε", omega: "ω", pi: "π", xi: "ξ", Lambda: "Λ", I: "i", EulerGamma: "γ", gammaE: "γ" };
const FUNCTIONS = { gamma: "Γ", zeta: "ζ", log: "ln" };
const LONGEST_NUMBER = 44;

function node(tag, ...children) {
  const element = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  element.append(...children);
  return element;
}

const row = (...children) => node("mrow", ...children);
const bracketed = (inner) => row(node("mo", "("), inner, node("mo", ")"));

// A tree is {sum: [{negative, term}]}, {over, under}, {base, exponent}, {call, argument} or {atom}.
function parse(text) {
  const tokens = text.match(/[A-Za-z]\w*|[\d.]+|\*\*|\S/g).map((token) => (token === "^" ? "**" : token));
  let at = 0;
  const take = (...options) => options.includes(tokens[at]) && tokens[at++];

  function sum() {
    const terms = [];
    let sign = take("-") || "+";
    do terms.push({ negative: sign === "-", term: product() });
    while ((sign = take("+", "-")));
    return { sum: terms };
  }
  function product() {
    const tree = { over: [power()], under: [] };
    for (let operator; (operator = take("*", "/")); ) {
      const factor = power();
      if (operator === "*") tree.over.push(factor);
      else tree.under.push(factor);
    }
    return tree;
  }
  function power() {
    const base = primary();
    return take("**") ? { base, exponent: power() } : base;
  }
  function primary() {
    const name = take("(") ? null : tokens[at++];
    if (name && !take("(")) return { atom: name };
    const inner = sum();
    take(")");
    return name ? { call: name, argument: inner } : inner;
  }
  return sum();
}

function atom(text) {
  if (/^\d/.test(text)) {
    if (text.length <= LONGEST_NUMBER) return node("mn", text);
    return row(node("mn", `${text.slice(0, 14)}…${text.slice(-6)}`), node("mtext", `\u2009[${text.length} digits]`));
  }
  if (text === "pi2") return node("msup", node("mi", "π"), node("mn", "2"));
  const [, stem, index] = text.match(/^([A-Za-z]+?)_?(\d*|plus|minus)$/) ?? [, text, ""];
  const letter = node("mi", NAMES[stem] ?? FUNCTIONS[stem] ?? stem);
  return index ? node("msub", letter, node("mn", { plus: "+", minus: "−" }[index] ?? index)) : letter;
}

const isSimple = (tree) => !tree.sum || (tree.sum.length === 1 && !tree.sum[0].negative);

function factors(list) {
  if (list.length === 1) return draw(list[0]);
  const drawn = list.map((tree) => (isSimple(tree) ? draw(tree) : bracketed(draw(tree))));
  const startsWithDigit = (tree) => /^\d/.test((tree.base ?? tree).atom ?? "");
  return row(...drawn.flatMap((x, i) => (i ? [node("mtext", startsWithDigit(list[i]) ? "·" : "\u2009"), x] : [x])));
}

function draw(tree) {
  if (tree.atom) return atom(tree.atom);
  if (tree.sum) return row(...tree.sum.flatMap(signed));
  if (tree.over) {
    if (tree.under.length) return node("mfrac", factors(tree.over), factors(tree.under));
    return isSimple(tree.over[0]) || tree.over.length > 1 ? factors(tree.over) : bracketed(draw(tree.over[0]));
  }
  if (tree.base) {
    const base = draw(tree.base);
    if (base.tagName === "msub") return node("msubsup", ...base.children, draw(tree.exponent));
    return node("msup", ["mi", "mn"].includes(base.tagName) ? base : bracketed(base), draw(tree.exponent));
  }
  const argument = draw(tree.argument);
  if (tree.call === "sqrt") return node("msqrt", argument);
  if (tree.call === "factorial") return row(argument, node("mo", "!"));
  return row(node("mi", FUNCTIONS[tree.call] ?? tree.call), bracketed(argument));
}

function signed({ negative, term }, index) {
  const sign = node("mo", negative ? "−" : "+");
  sign.setAttribute("form", index ? "infix" : "prefix");
  return negative || index ? [sign, draw(term)] : [draw(term)];
}

// "name = text", as pieces that can wrap between the terms of the outer sum.
export function equation(name, text, { more = false } = {}) {
  const terms = parse(text).sum.map((term, index) => signed(term, index));
  const pieces = [[draw(parse(name)), node("mo", "=")], ...terms, ...(more ? [signed({ term: { atom: "⋯" } }, 1)] : [])];
  const line = document.createElement("div");
  line.className = "formula";
  line.tabIndex = 0; // It may scroll sideways, and the keyboard must be able to.
  line.append(...pieces.map((piece) => node("math", row(...piece))));
  return line;
}
