// The data that the server sends. The structures of the same names in src/view/ describe each field.

/** @typedef {[number, number]} Extent The start and the end of a piece of text, in UTF-16 units. */

/**
 * @typedef {object} Catalog
 * @property {string[]} languages
 * @property {Record<string, string>} extensions For each language.
 * @property {{name: string, title: string, paper: boolean, language: string | null}[]} semantics
 * @property {{group: string, name: string, language: string, text: string, task?: Task | null}[]} gallery
 * @property {number} start The program of the gallery to open on.
 */

/** @typedef {{outcome: string, detail: string | null}} Brief A verdict without its reasons. */
/** @typedef {Brief & {semantics: string}} Want */

/**
 * @typedef {{kind: "predict", prompt: string, semantics: string[]}
 *   | {kind: "flip", prompt: string, wanted: Want[]}} Task
 */

/**
 * @typedef {object} Message
 * @property {string} text
 * @property {{at: Extent, line: number, text: string}[]} labels
 * @property {string[]} notes
 * @property {string | null} help
 */

/**
 * @typedef {object} Verdict
 * @property {string} name
 * @property {string} title
 * @property {string} outcome
 * @property {string | null} detail
 * @property {[number, number] | null} counts
 * @property {string} output
 * @property {Message[]} messages
 * @property {boolean} differs Whether a message says that the real language would do something else.
 */

/**
 * @typedef {object} Code
 * @property {string} text
 * @property {{at: Extent, source: Extent | null}[]} casts
 * @property {Extent | null} redex
 */

/** @typedef {{verdict: Verdict, core: Code | null, types: string[]}} Column */
/** @typedef {{any: string, annotations: Extent[], columns: Column[]}} Analysis */

/**
 * @typedef {object} Derivation
 * @property {string} claim
 * @property {string | null} role
 * @property {boolean} holds
 * @property {boolean} culprit
 * @property {string | null} remark
 * @property {Derivation[]} premises
 */

/**
 * @typedef {object} CastReport
 * @property {string} cast
 * @property {Extent | null} source
 * @property {string} asks
 * @property {Derivation | null} declared
 * @property {{step: number, class: string, passed: boolean, derivation: Derivation | null}[]} met
 */

/**
 * @typedef {object} Inference
 * @property {string} rule
 * @property {string[]} premises
 * @property {string | null} failed
 * @property {string} redex
 * @property {string | null} gives
 * @property {Derivation | null} derivation
 * @property {boolean} decisive
 */

/**
 * @typedef {object} ObjectView
 * @property {number} address
 * @property {string} class
 * @property {string | null} cast
 * @property {{inner: number, innermost: number} | null} wrapping
 * @property {{name: string, value: string, target: number | null}[]} slots
 * @property {number} more
 */

/**
 * @typedef {object} Frame
 * @property {number} step
 * @property {Code} term
 * @property {Extent | null} source
 * @property {Inference | null} inference
 * @property {number[]} heap
 * @property {number} allocated
 * @property {number[]} active
 * @property {number | null} changed
 * @property {boolean} allocates
 * @property {number} generated
 * @property {boolean} grew
 * @property {string} output
 */

/**
 * @typedef {object} Page
 * @property {Frame[]} frames
 * @property {ObjectView[]} objects
 * @property {{number: number, cast: string, from: string, text: string}[]} generated
 */

/**
 * @typedef {object} Trace
 * @property {Verdict} verdict
 * @property {string | null} type
 * @property {number} steps
 * @property {number[]} wrapped
 * @property {string[]} classes
 * @property {number} declared
 * @property {Page[]} pages
 * @property {Story | null} story
 */

/**
 * @typedef {object} Row
 * @property {number} step
 * @property {number | null} previous
 * @property {number | null} next
 * @property {number | null} over
 * @property {Extent | null} at
 * @property {number | null} line
 * @property {string | null} text
 * @property {string | null} file
 * @property {{kind: string, text: string, fails: boolean} | null} event
 * @property {[string, string][]} variables
 * @property {number} depth
 * @property {[string, string | null][]} stack
 * @property {string} output
 */
/** @typedef {{preferred: boolean, rows: Row[]}} Story */

/**
 * @typedef {object} Lattice The `Map` of src/view/.
 * @property {Extent[]} annotations
 * @property {string[]} semantics
 * @property {Brief[][]} rows
 * @property {{stars: number[], row: number}[]} points
 * @property {number[]} drawn
 */

/**
 * @typedef {object} Reply
 * @property {Analysis} [analysis]
 * @property {Trace} [trace]
 * @property {CastReport} [cast]
 * @property {Lattice} [map]
 * @property {import("./proofs.js").Proofs} [derive]
 * @property {{text?: string, refused?: Message}} [convert]
 * @property {Message} [error]
 */

export {};
