// What is on show for a program.

/** @import { Program, Session, Viewing } from "./link.js" */
/** @import { Catalog } from "./types.js" */

/**
 * @param {Catalog["gallery"][number]} entry
 * @returns {Program}
 */
export function programOf({ name, language, text, task }) {
  return { name, language, text, flips: [], task: task ? { ...task, language, text } : null };
}

/**
 * The semantics of `language` itself, or else the paper's.
 * @param {Catalog} catalog
 * @param {string} language
 */
export function usual({ semantics }, language) {
  const own = semantics.filter((one) => one.language === language);
  return (own.length > 0 ? own : semantics.filter(({ paper }) => paper)).map(({ name }) => name);
}

/**
 * What changes in the view when `program` takes the place of the one in `session`.
 * @param {Catalog} catalog
 * @param {Session} session
 * @param {Program} program
 * @returns {Partial<Viewing>}
 */
export function adapted(catalog, session, { language, task }) {
  const shown = usual(catalog, language);
  if (task?.kind === "predict")
    return { predict: true, shown: task.semantics.length > 0 ? task.semantics : shown };
  if (task) {
    const wanted = task.wanted.map(({ semantics }) => semantics);
    return {
      predict: false,
      shown: [...new Set([...shown, ...wanted])],
      ...(!wanted.includes(session.semantics) && { semantics: wanted[0] }),
    };
  }
  return session.task || `${shown}` !== `${usual(catalog, session.language)}` ? { shown } : {};
}
