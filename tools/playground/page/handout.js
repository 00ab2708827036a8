// The script of an exported trace.

import { block } from "./code.js";
import { displayButtons } from "./display.js";
import { byId, fill, reveal } from "./dom.js";
import { legend } from "./legend.js";
import { Stepper } from "./stepper.js";
/** @import { Trace } from "./types.js" */

/** @type {{file: string, language: string, text: string, trace: Trace}} */
const { file, language, text, trace } = JSON.parse(byId("data", HTMLScriptElement).text);
const source = byId("source", HTMLElement);

document.title = `${file} under ${trace.verdict.title}`;
fill(byId("title", HTMLElement), document.title);
fill(byId("display", HTMLElement), ...legend(), ...displayButtons());
const stepper = new Stepper(byId("stepper", HTMLElement), byId("trace", HTMLElement), (_, marks) => {
  fill(source, block(text, language, marks(text)));
  reveal(source, source.querySelector("mark.main") ?? source.querySelector("mark"));
});
void stepper.load(trace, 0, null);
