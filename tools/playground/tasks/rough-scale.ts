// task flip: Three semantics stop this program. Turn types into any, until only Thorn does.
// want typescript: value
// want thorn: stuck
// want racket: value
// want transient: value
//
// expect typescript: value "heavy"
// expect thorn: stuck subtype-cast
// expect racket: stuck behavioral-cast
// expect transient: stuck subtype-cast

interface Scale {
  weigh(item: string): number;
}

class Guess {
  weigh(item: any): any {
    return "heavy";
  }
}

function report(scale: Scale): any {
  return scale.weigh("cat");
}

const guess: any = new Guess();
report(guess);
