// Syntax colouring. It only guesses at tokens: the server's parsers decide what a program is.

/** @import { Extent } from "./types.js" */

/** @typedef {{at: Extent, kind: string}} Token */

const KINDS = ["comment", "string", "cast", "arrow", "number", "word"];
const QUOTED = String.raw`"(?:[^"\\\n]|\\.)*"?`;
const EITHER = String.raw`${QUOTED}|'(?:[^'\\\n]|\\.)*'?`;
const WORD = String.raw`[\p{L}_$][\p{L}\p{N}_$]*`;
const NAME = `(?:${WORD}|\`[^\`\\n]*\`)`;
const SHARED = "class if else while for in return break continue true false";
const TYPES = new Set("any dyn int bool string str void number boolean ★".split(" "));

/**
 * @param {{comment: string, string: string, keywords: string, word?: string, cast?: string}} syntax
 */
function lexer({ comment, string, keywords, word = WORD, cast = "(?!)" }) {
  const groups = [comment, string, cast, "->", String.raw`\d+`, `${word}|★`].map((pattern) => `(${pattern})`);
  return {
    pattern: new RegExp(groups.join("|"), "gu"),
    quotes: new RegExp(`${comment}|${string}`, "gu"),
    keywords: new Set(keywords.split(" ")),
  };
}

const COMMON = lexer({
  comment: "//.*",
  string: QUOTED,
  keywords: `${SHARED} new this as var fn interface extends implements super type constructor print`,
});

/** @type {Record<string, ReturnType<typeof lexer>>} */
const LEXERS = {
  kafka: lexer({
    comment: "//.*",
    string: QUOTED,
    word: NAME,
    cast: String.raw`<\|?(?:${NAME}: )?${NAME}\|?>`,
    keywords: `${SHARED} new this var catch late implements`,
  }),
  typescript: lexer({
    comment: String.raw`//.*|/\*[^]*?(?:\*/|$)`,
    string: EITHER + "|`(?:[^`\\\\]|\\\\.)*`?",
    keywords:
      `${SHARED} new this as var let const function interface extends implements super type ` +
      "constructor of public private protected readonly abstract null undefined",
  }),
  javascript: lexer({
    comment: String.raw`//.*|/\*[^]*?(?:\*/|$)`,
    string: EITHER,
    keywords: `${SHARED} new this var let const function in of typeof switch case null undefined`,
  }),
  thorn: lexer({
    comment: "#.*|//.*",
    string: EITHER,
    keywords: `${SHARED} this def fun fn val var like extends new null`,
  }),
  python: lexer({
    comment: "#.*",
    string: String.raw`"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|${EITHER}`,
    keywords: `${SHARED} def self lambda elif pass import from and or not is True False None`,
  }),
  racket: lexer({
    comment: String.raw`;.*|#\|[^]*?(?:\|#|$)`,
    string: QUOTED,
    word: String.raw`[^\s()[\]{}"';]+`,
    keywords:
      "#lang module require require/typed provide define define-type define/public define/override lambda λ " +
      "let let* if cond when unless begin set! class new send this super-new init-field field cast ann for",
  }),
};

const lexerOf = (/** @type {string} */ language) =>
  Object.hasOwn(LEXERS, language) ? LEXERS[language] : COMMON;

/**
 * Where the strings and comments of `text` are. That is much less work than all of its tokens.
 * @param {string} text
 * @param {string} language
 * @returns {Extent[]}
 */
export function quoted(text, language) {
  return Array.from(text.matchAll(lexerOf(language).quotes), ({ 0: found, index }) => [
    index,
    index + found.length,
  ]);
}

/**
 * The pieces of `text` that have a colour.
 * @param {string} text
 * @param {string} language
 * @param {Extent} within It must not start inside a token.
 * @returns {Token[]}
 */
export function tokens(text, language, [from, to] = [0, text.length]) {
  const { pattern, keywords } = lexerOf(language);
  /** @type {Token[]} */
  const coloured = [];
  for (const match of text.slice(from, to).matchAll(pattern)) {
    const [found, index] = [match[0], from + match.index];
    let kind = KINDS[match.indexOf(found, 1) - 1];
    if (kind === "word") {
      if (keywords.has(found)) kind = "keyword";
      else if (TYPES.has(found) || /^`?\p{Lu}/u.test(found)) kind = "type";
      else if (language === "kafka" && /^a\d+$/.test(found)) kind = "address";
      else continue;
    }
    coloured.push({ at: [index, index + found.length], kind });
  }
  return coloured;
}
