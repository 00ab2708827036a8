// A Web Worker that answers questions. Each gets an instance of its own, which takes all its memory with it.

/**
 * What `wasm/src/lib.rs` exports.
 * @typedef {object} Workbench
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} reserve
 * @property {(fuel: bigint) => void} answer
 * @property {() => number} address
 * @property {() => number} length
 */

const MEMORY = "more memory than the playground has for it";
const STACK = "a deeper stack than this browser has, as it is too long or nested too deeply";

/** @param {MessageEvent<{workbench: WebAssembly.Module, question: Uint8Array, fuel: bigint}>} message */
self.onmessage = ({ data: { workbench, question, fuel } }) => {
  self.postMessage({ started: true });
  try {
    self.postMessage(answer(instantiate(workbench), question, fuel));
  } catch (error) {
    self.postMessage({ fault: String(error) });
  }
};

/** @param {WebAssembly.Module} module */
function instantiate(module) {
  // Dependencies that know of wasm-bindgen leave imports behind, which nothing calls.
  /** @type {WebAssembly.Imports} */
  const imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = () => {
      throw new Error(`${name} is not provided`);
    };
  }
  return /** @type {Workbench} */ (new WebAssembly.Instance(module, imports).exports);
}

/**
 * @param {Workbench} workbench
 * @param {Uint8Array} question
 * @param {bigint} fuel
 */
function answer({ memory, reserve, answer, address, length }, question, fuel) {
  const text = () => new TextDecoder().decode(new Uint8Array(memory.buffer, address(), length()));
  const at = reserve(question.length);
  new Uint8Array(memory.buffer).set(question, at);
  try {
    answer(fuel);
    return { reply: text() };
  } catch (error) {
    // Firefox has an error of its own for a full stack.
    if (error instanceof RangeError || (error instanceof Error && error.name === "InternalError")) {
      return { needs: STACK };
    }
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    const panic = text();
    return panic && !/capacity overflow|allocate/.test(panic) ? { fault: panic } : { needs: MEMORY };
  }
}
