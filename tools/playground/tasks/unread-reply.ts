// task predict: The clerk answers with a string where a number is promised, but nobody asks. Which semantics mind?
//
// expect typescript: value "Ada"
// expect thorn: stuck subtype-cast
// expect racket: value "Ada"
// expect transient: value "Ada"

interface Clerk {
  name(): string;
  age(): number;
}

class Newcomer {
  name(): string {
    return "Ada";
  }
  age(): string {
    return "unknown";
  }
}

const hired: any = new Newcomer();
const clerk: Clerk = hired;
clerk.name();
