// It passes tsc, and then it crashes. A handler of clicks stands for a handler of all signals, because tsc relates the
// parameters of methods in either direction. The paper's TypeScript is contravariant there, and rejects the program.
//
// expect typescript: rejected
// expect thorn: rejected
// expect racket: rejected
// expect transient: rejected
// expect tsc: stuck missing-method

interface Signal {
  time(): number;
}

interface Click extends Signal {
  button(): number;
}

interface Handler {
  handle(signal: Signal): number;
}

class ClickHandler {
  handle(signal: Click): number {
    return signal.button();
  }
}

const handler: Handler = new ClickHandler();

handler.handle({ time(): number { return 12; } });
